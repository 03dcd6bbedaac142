from radiosel.pipeline.job import job

with job(snakemake.log):
    from radiosel.pipeline import report

    intensities = dict(zip(snakemake.params.subjects, snakemake.input.intensities, strict=True))
    files = {**snakemake.input, "intensities": intensities, **snakemake.output}
    report.run(**files)
