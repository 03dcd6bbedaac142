from radiosel.pipeline.runner import job

with job(snakemake.log):
    from radiosel.pipeline.jobs import inference

    inference.run(snakemake.params.seed, snakemake.params.inference, **snakemake.input, **snakemake.output)
