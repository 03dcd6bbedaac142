from radiosel.pipeline.job import job

with job(snakemake.log):
    from radiosel.pipeline import selection

    selection.run(snakemake.params.seed, snakemake.params.selection, **snakemake.input, **snakemake.output)
