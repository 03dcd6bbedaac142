from radiosel.pipeline.runner import job

with job(snakemake.log):
    from radiosel.pipeline.jobs import simulation

    simulation.write_summary(**snakemake.input, **snakemake.output)
