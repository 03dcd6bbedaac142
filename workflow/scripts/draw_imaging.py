from radiosel.pipeline.job import job

with job(snakemake.log):
    from radiosel.pipeline import imaging_figures

    intensities = dict(zip(snakemake.params.subjects, snakemake.input.intensities, strict=True))
    files = {**snakemake.input, "intensities": intensities}
    imaging_figures.run(snakemake.params.normalization, snakemake.output.png, **files)
