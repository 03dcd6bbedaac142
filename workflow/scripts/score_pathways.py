from radiosel.pipeline.runner import job

with job(snakemake.log):
    from radiosel.pipeline.jobs import pathway_scores

    pathway_scores.run(snakemake.params.genomics, snakemake.threads, **snakemake.input, **snakemake.output)
