if plan.has("genomics", "expression"):

    rule score_pathways:
        input:
            checked=CHECKED,
            cohort=COHORT,
        output:
            scores=SCORES,
            gene_sets=reported("<results>/genomics/gene_sets.tsv", "Genomics"),
            genes="<results>/genomics/dropped_genes.tsv",
            summary=GENOMICS,
        log:
            "<logs>/score_pathways.log",
        conda:
            "../../envs/radiosel.yaml"
        threads: needs.scoring_threads
        resources:
            mem_mb=needs.memory("pathway_scores"),
            runtime=needs.minutes("pathway_scores"),
        params:
            genomics=settings["genomics"],
            code=code_of("pathway_scores"),
        script:
            "../scripts/score_pathways.py"


if plan.has("genomics", "scores"):

    rule take_pathway_scores:
        input:
            checked=CHECKED,
            cohort=COHORT,
        output:
            table=SCORES,
        log:
            "<logs>/take_pathway_scores.log",
        localrule: True
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("small"),
            runtime=needs.minutes("small"),
        params:
            source="genomics",
            code=code_of("ready"),
        script:
            "../scripts/take_ready.py"
