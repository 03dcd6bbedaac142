from radiosel.pipeline.job import job

with job(snakemake.log):
    from radiosel.pipeline import ready

    ready.run(snakemake.params.source, **snakemake.input, **snakemake.output)
