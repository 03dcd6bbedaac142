from radiosel.pipeline.job import job

with job(snakemake.log):
    from radiosel.pipeline import downloads

    downloads.list_scans(snakemake.params.folder, snakemake.output[0])
