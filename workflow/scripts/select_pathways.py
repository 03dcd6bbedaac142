from radiosel.pipeline.runner import job

with job(snakemake.log):
    from radiosel.pipeline.jobs import selection

    selection.run(snakemake.params.seed, snakemake.params.selection, **snakemake.input, **snakemake.output)
