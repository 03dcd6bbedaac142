from radiosel.pipeline.job import inputs_by_subject, job

with job(snakemake.log):
    from radiosel.pipeline import cohort

    cohort.run(snakemake.params.config, **inputs_by_subject(snakemake), **snakemake.output)
