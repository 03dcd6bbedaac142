from radiosel.pipeline.runner import job

with job(snakemake.log):
    from radiosel.pipeline.jobs import demo

    demo.run(snakemake.params.seed, snakemake.params.subjects, **snakemake.output)
