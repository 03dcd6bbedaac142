from radiosel.pipeline.runner import job

with job(snakemake.log):
    from radiosel.pipeline.jobs import simulation_figures

    simulation_figures.run(snakemake.params.simulation, snakemake.output.png, **snakemake.input)
