from radiosel.pipeline.job import job

with job(snakemake.log):
    from radiosel.pipeline import paper

    paper.run(snakemake.params.config, **snakemake.input, **snakemake.output)
