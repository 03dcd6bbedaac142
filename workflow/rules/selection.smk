if HAS_ANALYSIS:
    SELECTION = settings("seed", "selection", "outcome", without=["outcome.time_unit"])
    DESCRIPTION = settings("outcome.time_unit", "outcome.time", "outcome.start")
    DRAWN_FINDINGS = settings("outcome", "imaging.normalization")

    rule select_pathways:
        """The pathways alone and together, the signature, both lasso stages, and the consensus over randomizations."""
        input:
            cohort="<results>/work/cohort.npz",
            scores="<results>/genomics/pathway_scores.tsv",
            phenotypes=branch(bool(IMAGING), "<results>/imaging/phenotypes.tsv"),
            stamp=stamp("select_pathways", SELECTION),
        output:
            candidates=report(
                "<results>/selection/candidates.tsv", caption="../report/candidates_table.rst", category="Selection"
            ),
            pathways="<results>/selection/pathways.tsv",
            screening="<results>/selection/screening.tsv",
            links="<results>/selection/links.tsv",
            evidence=report(
                "<results>/selection/evidence.tsv", caption="../report/evidence_table.rst", category="Selection"
            ),
            consensus=report(
                "<results>/inference/consensus.tsv", caption="../report/consensus_table.rst", category="Selection"
            ),
            weights="<results>/signature/weights.tsv",
            subjects="<results>/signature/subjects.tsv",
            accuracy=report(
                "<results>/signature/summary.tsv", caption="../report/signature_table.rst", category="Findings"
            ),
            imaging="<results>/signature/imaging.tsv",
            terms="<results>/signature/model.tsv",
            summary="<results>/work/selection.npz",
            model="<results>/work/model.npz",
        log:
            "<logs>/select_pathways.log",
        priority: 1  # ahead of the figures, because more waits for it
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("selection"),
            runtime=NEEDS.minutes("selection"),
        params:
            settings=SELECTION,
        script:
            "../scripts/select_pathways.py"

    rule describe_findings:
        """The findings' leading genes and imaging, the flow of patients, and their characteristics."""
        input:
            checked="<results>/work/checked.npz",
            cohort="<results>/work/cohort.npz",
            selection="<results>/work/selection.npz",
            scores="<results>/genomics/pathway_scores.tsv",
            phenotypes=branch(bool(IMAGING), "<results>/imaging/phenotypes.tsv"),
            expression=branch("expression" in GENOMICS, "<results>/work/given_genomics.npz"),
            imaging=branch("samples" in IMAGING, "<results>/work/imaging.npz"),
            stamp=stamp("describe_findings", DESCRIPTION),
        output:
            genes="<results>/inference/leading_genes.tsv",
            imaging_map="<results>/selection/map.tsv",
            flow="<results>/cohort/flow.tsv",
            characteristics="<results>/cohort/characteristics.tsv",
            record="<results>/work/described.npz",
        log:
            "<logs>/describe_findings.log",
        priority: 1
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("description"),
            runtime=NEEDS.minutes("description"),
        params:
            settings=DESCRIPTION,
        script:
            "../scripts/describe_findings.py"

    rule draw_findings:
        """The signature, every pathway's effect, the consensus, the selection's stability, the map, and the samples."""
        input:
            checked="<results>/work/checked.npz",
            cohort="<results>/work/cohort.npz",
            selection="<results>/work/selection.npz",
            candidates="<results>/selection/candidates.tsv",
            evidence="<results>/selection/evidence.tsv",
            subjects="<results>/signature/subjects.tsv",
            accuracy="<results>/signature/summary.tsv",
            described="<results>/work/described.npz",
            stamp=stamp("draw_findings", DRAWN_FINDINGS),
        output:
            signature=figure("<results>/figures/signature", "Findings"),
            pathways=figure("<results>/figures/pathways", "Findings"),
            consensus=figure("<results>/figures/consensus", "Findings"),
            findings=figure("<results>/figures/findings", "Findings"),
            selection=figure("<results>/figures/selection", "Findings"),
            samples=figure("<results>/figures/samples", "Cohort"),
            map=figure("<results>/figures/map", "Findings") if IMAGING else [],
        log:
            "<logs>/draw_findings.log",
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("figures"),
            runtime=NEEDS.minutes("figures"),
        params:
            settings=DRAWN_FINDINGS,
        script:
            "../scripts/draw_findings.py"
