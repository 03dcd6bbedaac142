from radiosel.pipeline.runner import inputs_by_subject, job

with job(snakemake.log):
    from radiosel.pipeline.jobs import phenotypes

    phenotypes.from_scans(snakemake.params.variance, **inputs_by_subject(snakemake), **snakemake.output)
