from radiosel.pipeline.runner import job

with job(snakemake.log):
    from radiosel.pipeline.jobs import provenance

    provenance.run(snakemake.params.config, cohort=snakemake.input.cohort, **snakemake.output)
