COHORTS = {cohort["name"]: validation_config(CONFIG, cohort) for cohort in CONFIG.get("validation", [])}

if COHORTS:
    VALIDATION = {
        name: settings("outcome", "genomics.gene_sets") | {"name": name, "cohort": own} for name, own in COHORTS.items()
    }
    COHORT_TABLES = {name: tables_of(own) for name, own in COHORTS.items()}
    DRAWN_VALIDATION = dict.fromkeys(COHORTS, settings("inference.levels"))
    VALIDATION_TABLES = sorted({path for paths in COHORT_TABLES.values() for path in paths})
    CHECKED_VALIDATION = settings("validation", "genomics", "clinical", "outcome")

    rule check_validation:
        """Checks every validation cohort, and compares it with the study, before anything is computed."""
        input:
            tables=users_files(VALIDATION_TABLES),
            checked="<results>/work/checked.npz",
            genomics="<results>/work/given_genomics.npz",
            stamp=stamp("check_validation", CHECKED_VALIDATION, VALIDATION_TABLES, early=True),
        output:
            checked="<results>/work/checked_validation.npz",
        log:
            "<logs>/check_validation.log",
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("check_validation"),
            runtime=NEEDS.minutes("check_validation"),
        params:
            settings=CHECKED_VALIDATION,
        script:
            "../scripts/check_validation.py"

    rule validate:
        """Scores a validation cohort on the study's genes, and tests the signature, the leads and the model in it."""
        input:
            tables=each({name: users_files(paths) for name, paths in COHORT_TABLES.items()}),
            cohort="<results>/work/cohort.npz",
            scores="<results>/genomics/pathway_scores.tsv",
            genes=branch("expression" in GENOMICS, "<results>/work/genomics.npz"),
            weights="<results>/signature/weights.tsv",
            evidence="<results>/selection/evidence.tsv",
            consensus="<results>/inference/consensus.tsv",
            intervals="<results>/inference/intervals.tsv",
            stamp=stamp_each("validate", VALIDATION, COHORT_TABLES),
        output:
            signature="<results>/validation/{name}/signature.tsv",
            pathways="<results>/validation/{name}/pathways.tsv",
            effects="<results>/validation/{name}/effects.tsv",
            summary="<results>/validation/{name}/summary.tsv",
            coverage="<results>/validation/{name}/coverage.tsv",
            subjects="<results>/validation/{name}/subjects.tsv",
            groups="<results>/validation/{name}/groups.tsv",
            record="<results>/work/validation/{name}.npz",
        log:
            "<logs>/validation/{name}.log",
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("validation"),
            runtime=NEEDS.minutes("validation"),
        params:
            settings=each(VALIDATION),
        script:
            "../scripts/validate.py"

    rule draw_validation:
        """The outcome by tertile of the signature, and the selected model's effects and score in both cohorts."""
        input:
            intervals="<results>/inference/intervals.tsv",
            effects="<results>/validation/{name}/effects.tsv",
            signature="<results>/validation/{name}/signature.tsv",
            record="<results>/work/validation/{name}.npz",
            stamp=stamp_each("draw_validation", DRAWN_VALIDATION),
        output:
            signature=figure("<results>/figures/validation_{name}_signature"),
            effects=figure("<results>/figures/validation_{name}_effects"),
            risk_groups=figure("<results>/figures/validation_{name}_risk_groups"),
        log:
            "<logs>/draw_validation/{name}.log",
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("figures"),
            runtime=NEEDS.minutes("figures"),
        params:
            settings=each(DRAWN_VALIDATION),
        script:
            "../scripts/draw_validation.py"
