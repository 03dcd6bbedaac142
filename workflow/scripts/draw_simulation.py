from radiosel.pipeline.job import job

with job(snakemake.log):
    from radiosel.pipeline import simulation_figures

    simulation_figures.run(snakemake.params.simulation, snakemake.output.png, **snakemake.input)
