from radiosel.pipeline.runner import job

with job(snakemake.log):
    from radiosel.pipeline.jobs import published_scores

    published_scores.run(**snakemake.input, **snakemake.output)
