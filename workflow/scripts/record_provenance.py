from radiosel.pipeline.job import job

with job(snakemake.log):
    from radiosel.pipeline import provenance

    provenance.run(snakemake.params.config, cohort=snakemake.input.cohort, **snakemake.output)
