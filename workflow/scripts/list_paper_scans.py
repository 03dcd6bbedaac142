from radiosel.pipeline.runner import job

with job(snakemake.log):
    from radiosel.pipeline.jobs import paper_sheet

    paper_sheet.run(snakemake.params.folder, sheet=snakemake.output[0])
