# This file comes last, because it needs every other rule's stamp.
STAMPS.learn_files(rules)
PLANNED = Preflight()
if workflow.workflow_settings.exec_mode == ExecMode.DEFAULT:
    with stopping():
        PLANNED = preflight(STAMPS, CONFIG, is_demo_by_default(config, NAMED))


rule tidy_results:
    """Once the inputs have passed their check, moves outdated and edited results aside, and lets their rules run."""
    input:
        request=STAMPS.request,
        checked=branch("check_inputs" in PLANNED.must_run, "<results>/work/checked.npz"),
        validation=branch("check_validation" in PLANNED.must_run, "<results>/work/checked_validation.npz"),
    output:
        done=STAMPS.done,
        stamps=list(PLANNED.stamps),
    log:
        "<logs>/tidy_results.log",
    localrule: True
    conda:
        "../../envs/radiosel.yaml"
    resources:
        mem_mb=NEEDS.memory("small"),
        runtime=NEEDS.minutes("small"),
    params:
        tidying=unwatched(PLANNED.tidying),
        stamps=unwatched(PLANNED.stamps),
    script:
        "../scripts/tidy_results.py"
