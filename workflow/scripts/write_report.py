from radiosel.pipeline.runner import inputs_by_subject, job

with job(snakemake.log):
    from radiosel.pipeline.jobs import report

    report.run(**inputs_by_subject(snakemake), **snakemake.output)
