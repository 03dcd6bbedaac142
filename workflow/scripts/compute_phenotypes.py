from radiosel.pipeline.job import job

with job(snakemake.log):
    from radiosel.pipeline import phenotypes

    intensities = dict(zip(snakemake.params.subjects, snakemake.input.intensities, strict=True))
    files = {**snakemake.input, "intensities": intensities, **snakemake.output}
    phenotypes.from_scans(snakemake.params.variance, **files)
