from radiosel.pipeline.job import job

with job(snakemake.log):
    from radiosel.pipeline import inference

    inference.run(snakemake.params.seed, snakemake.params.inference, **snakemake.input, **snakemake.output)
