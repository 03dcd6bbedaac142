from radiosel.pipeline.runner import job

with job(snakemake.log):
    from radiosel.pipeline.jobs import download

    download.run(snakemake.output[0], snakemake.params.mirror)
