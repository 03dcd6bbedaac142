from radiosel.pipeline.runner import job

with job(snakemake.log):
    from radiosel.pipeline.jobs import findings_figures

    findings_figures.run(snakemake.params.config, snakemake.output.png, **snakemake.input)
