from radiosel.pipeline.job import job

with job(snakemake.log):
    from radiosel.pipeline import simulation

    simulation.write_summary(**snakemake.input, **snakemake.output)
