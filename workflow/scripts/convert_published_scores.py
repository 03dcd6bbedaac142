from radiosel.pipeline.job import job

with job(snakemake.log):
    from radiosel.pipeline import downloads

    downloads.convert_scores(**snakemake.input, **snakemake.output)
