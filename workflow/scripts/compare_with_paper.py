from radiosel.pipeline.runner import job

with job(snakemake.log):
    from radiosel.pipeline.jobs import paper

    paper.run(snakemake.params.config, **snakemake.input, **snakemake.output)
