from radiosel.pipeline.runner import inputs_by_subject, job

with job(snakemake.log):
    from radiosel.pipeline.jobs import imaging_figures

    imaging_figures.run(snakemake.params.normalization, snakemake.output.png, **inputs_by_subject(snakemake))
