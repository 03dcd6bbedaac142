from radiosel.pipeline.job import job

with job(snakemake.log):
    from radiosel.pipeline import findings_figures

    findings_figures.run(snakemake.params.config, snakemake.output.png, **snakemake.input)
