rule check_inputs:
    """Also opens every image. The stamp stands for those, which keeps a large cohort's DAG small."""
    input:
        declarable(plan.tables),
        plan.images if plan.has("demo") else [],
    output:
        checked=CHECKED,
        passed=PASSED,
    log:
        "<logs>/check_inputs.log",
    conda:
        "../../envs/radiosel.yaml"
    threads: 1
    resources:
        mem_mb=needs.memory("check"),
        runtime=needs.minutes("check"),
    params:
        config=plan.sections(*INPUT_SECTIONS),
        always_include=tuple(settings["selection"]["always_include"]),
        stamp=plan.inputs_stamp,
        code=code_of("check"),
    script:
        "../scripts/check_inputs.py"


rule settle_cohort:
    input:
        checked=CHECKED,
        intensities=ALL_INTENSITIES,
    output:
        subjects=reported("<results>/cohort/subjects.tsv", "Cohort"),
        summary=COHORT,
    log:
        "<logs>/settle_cohort.log",
    localrule: True
    conda:
        "../../envs/radiosel.yaml"
    threads: 1
    resources:
        mem_mb=needs.memory("small"),
        runtime=needs.minutes("small"),
    params:
        config=plan.sections("outcome"),
        subjects=SUBJECTS,
        code=code_of("cohort"),
    script:
        "../scripts/settle_cohort.py"
