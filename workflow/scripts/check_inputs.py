from radiosel.pipeline.runner import job

with job(snakemake.log):
    from radiosel.pipeline.jobs import check

    selection = {"always_include": snakemake.params.always_include}
    check.run(snakemake.params.config | {"selection": selection}, **snakemake.output)
