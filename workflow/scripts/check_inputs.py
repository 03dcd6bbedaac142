from radiosel.pipeline.job import job

with job(snakemake.log):
    from radiosel.pipeline import check

    selection = {"always_include": snakemake.params.always_include}
    check.run(snakemake.params.config | {"selection": selection}, **snakemake.output)
