if plan.has("paper"):

    rule compare_with_paper:
        input:
            cohort=COHORT,
            scores=SCORES,
            summary=SELECTION,
            pathways=rules.select_pathways.output.pathways,
            candidates=CANDIDATES,
            intervals=INTERVALS,
        output:
            comparison=reported("<results>/paper/comparison.tsv", "Paper"),
            direct="<results>/paper/direct_intervals.tsv",
        log:
            "<logs>/compare_with_paper.log",
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("inference"),
            runtime=needs.minutes("inference"),
        params:
            config=plan.sections("seed", "selection", "inference"),
            code=code_of("paper"),
        script:
            "../scripts/compare_with_paper.py"
