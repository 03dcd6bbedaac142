from radiosel.pipeline.job import inputs_by_subject, job

with job(snakemake.log):
    from radiosel.pipeline import report

    report.run(**inputs_by_subject(snakemake), **snakemake.output)
