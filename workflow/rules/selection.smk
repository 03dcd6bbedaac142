rule select_pathways:
    input:
        **ANY_PHENOTYPES,
        cohort=COHORT,
        scores=SCORES,
    output:
        candidates=reported(CANDIDATES, "Selection"),
        pathways="<results>/selection/pathways.tsv",
        screening="<results>/selection/screening.tsv",
        summary=SELECTION,
    log:
        "<logs>/select_pathways.log",
    conda:
        "../../envs/radiosel.yaml"
    threads: 1
    resources:
        mem_mb=needs.memory("selection"),
        runtime=needs.minutes("selection"),
    params:
        seed=settings["seed"],
        selection=settings["selection"],
        code=code_of("selection"),
    script:
        "../scripts/select_pathways.py"
