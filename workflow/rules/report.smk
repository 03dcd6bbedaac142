if HAS_ANALYSIS:

    rule record_provenance:
        """The config, the inputs' checksums and the software behind the intervals."""
        input:
            cohort="<results>/work/cohort.npz",
            selection="<results>/work/selection.npz",
            intervals="<results>/inference/intervals.tsv",
            validations=expand("<results>/work/validation/{name}.npz", name=COHORTS),
            stamp=stamp("record_provenance", CONFIG),
        output:
            provenance="<results>/provenance.json",
        log:
            "<logs>/record_provenance.log",
        localrule: True
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("small"),
            runtime=NEEDS.minutes("small"),
        params:
            settings=CONFIG,
        script:
            "../scripts/record_provenance.py"

    rule write_report:
        """One page with every answer and warning. Its sections may read what is named here, and nothing else."""
        input:
            checked="<results>/work/checked.npz",
            checked_validation=rules.check_validation.output if COHORTS else [],
            cohort=rules.settle_cohort.output,
            scans=NORMALIZED,
            imaging=[*rules.compute_phenotypes.output, *rules.draw_imaging.output] if "samples" in IMAGING else [],
            gene_sets=rules.score_pathways.output if "expression" in GENOMICS else [],
            selection=[*rules.select_pathways.output, *rules.describe_findings.output, *rules.draw_findings.output],
            posterior=[*rules.sample_posterior.output, *rules.draw_intervals.output],
            validation=expand([*rules.validate.output, *rules.draw_validation.output], name=COHORTS) if COHORTS else [],
            provenance="<results>/provenance.json",
            stamp=stamp("write_report", {}),
        output:
            page=report("<results>/report.html", caption="../report/page.rst", category="Findings"),
            summary="<results>/summary.txt",
            references="<results>/references.bib",
        log:
            "<logs>/write_report.log",
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("report"),
            runtime=NEEDS.minutes("report"),
        params:
            settings={},
        script:
            "../scripts/write_report.py"
