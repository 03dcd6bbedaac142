from radiosel.pipeline.runner import job

with job(snakemake.log):
    from radiosel.pipeline.jobs import simulation

    simulation.write_design(
        snakemake.params.seed, snakemake.params.imaging_penalty, **snakemake.input, **snakemake.output
    )
