from radiosel.pipeline.runner import job

with job(snakemake.log):
    from radiosel.pipeline.jobs import simulation

    params, numbers = snakemake.params, (int(snakemake.wildcards.first), int(snakemake.wildcards.last))
    simulation.run_chunk(
        params.seed, params.selection, params.simulation, *numbers, **snakemake.input, **snakemake.output
    )
