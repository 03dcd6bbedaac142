if "score_pathways" in steps:

    rule score_pathways:
        input:
            inputs("score_pathways"),
        output:
            outputs("score_pathways", "Genomics"),
        log:
            "<logs>/score_pathways.log",
        priority: 1  # ahead of the figures, because more waits for it
        conda:
            "../../envs/radiosel.yaml"
        threads: needs.scoring_threads
        resources:
            mem_mb=needs.memory("pathway_scores"),
            runtime=needs.minutes("pathway_scores"),
        params:
            command=command("score_pathways"),
        shell:
            "{params.command} {threads} {log:q}"


if "take_pathway_scores" in steps:

    rule take_pathway_scores:
        input:
            inputs("take_pathway_scores"),
        output:
            outputs("take_pathway_scores"),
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
            command=command("take_pathway_scores"),
        shell:
            "{params.command} {threads} {log:q}"
