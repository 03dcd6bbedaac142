from radiosel.pipeline.job import job

with job(snakemake.log):
    from radiosel.pipeline import downloads

    downloads.download(snakemake.output[0], snakemake.params.mirror)
