if "expression" in GENOMICS:
    SCORING = settings("genomics.expression", "genomics.min_size", "genomics.scale")

    rule score_pathways:
        """GSVA scores of every gene set, on everyone who serves in either stage."""
        input:
            given="<results>/work/given_genomics.npz",
            members="<results>/work/scored.npz",
            stamp=stamp("score_pathways", SCORING),
        output:
            scores="<results>/genomics/pathway_scores.tsv",
            gene_sets=report(
                "<results>/genomics/gene_sets.tsv", caption="../report/gene_sets_table.rst", category="Genomics"
            ),
            dropped="<results>/genomics/dropped_genes.tsv",
            summary="<results>/work/genomics.npz",
        log:
            "<logs>/score_pathways.log",
        priority: 1  # ahead of the figures, because more waits for it
        conda:
            "../../envs/radiosel.yaml"
        threads: NEEDS.scoring_threads
        resources:
            mem_mb=NEEDS.memory("pathway_scores"),
            runtime=NEEDS.minutes("pathway_scores"),
        params:
            settings=SCORING,
        script:
            "../scripts/score_pathways.py"


if "scores" in GENOMICS:

    rule take_pathway_scores:
        """Cuts the user's pathway scores to the cohort."""
        input:
            given="<results>/work/given_genomics.npz",
            members="<results>/work/scored.npz",
            stamp=stamp("take_pathway_scores", {}),
        output:
            table="<results>/genomics/pathway_scores.tsv",
        log:
            "<logs>/take_pathway_scores.log",
        localrule: True
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("small"),
            runtime=NEEDS.minutes("small"),
        params:
            settings={},
        script:
            "../scripts/take_table.py"
