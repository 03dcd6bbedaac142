from radiosel.pipeline.job import job

with job(snakemake.log):
    from radiosel.pipeline import demo

    demo.run(snakemake.params.seed, snakemake.params.subjects, **snakemake.output)
