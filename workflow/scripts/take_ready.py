from radiosel.pipeline.runner import job

with job(snakemake.log):
    from radiosel.pipeline.jobs import ready

    ready.run(snakemake.params.source, **snakemake.input, **snakemake.output)
