rule draw_findings:
    input:
        cohort=COHORT,
        intervals=INTERVALS,
        candidates=CANDIDATES,
        selection=SELECTION,
    output:
        **figure_outputs(["intervals", "selection"], "Findings"),
    log:
        "<logs>/draw_findings.log",
    conda:
        "../../envs/radiosel.yaml"
    threads: 1
    resources:
        mem_mb=needs.memory("figures"),
        runtime=needs.minutes("figures"),
    params:
        config=plan.sections("outcome", "inference"),
        code=code_of("findings_figures"),
    script:
        "../scripts/draw_findings.py"


if HAS_SCANS:

    rule draw_imaging:
        input:
            cohort=COHORT,
            imaging=IMAGING,
            intensities=ALL_INTENSITIES,
        output:
            **figure_outputs(IMAGING_FIGURES, "Imaging"),
        log:
            "<logs>/draw_imaging.log",
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("figures"),
            runtime=needs.minutes("figures"),
        params:
            normalization=settings["imaging"]["normalization"],
            subjects=SUBJECTS,
            code=code_of("imaging_figures"),
        script:
            "../scripts/draw_imaging.py"


rule write_report:
    input:
        **report_sources(),
    output:
        page=captioned("<results>/report.html", "page", "Findings"),
    log:
        "<logs>/write_report.log",
    conda:
        "../../envs/radiosel.yaml"
    threads: 1
    resources:
        mem_mb=needs.memory("report"),
        runtime=needs.minutes("report"),
    params:
        subjects=SUBJECTS,
        code=code_of("report"),
    script:
        "../scripts/write_report.py"
