EXTRACTING = any(needs_extraction(scans, IMAGING) for scans in SCANS)
BATCHES = one_by_one(SCANS) if EXTRACTING or IMAGING.get("register") else in_batches(SCANS)
NORMALIZED = expand("<results>/work/subjects/{batch}.npz", batch=BATCHES)

if TABLES := tables_of(CONFIG):
    IMAGES = [path for scans in SCANS for path in scans.files.values()]
    READING = settings(
        "imaging", "genomics", "clinical", "cohort", "demo", without=["imaging.variance", "genomics.min_size"]
    )
    if "outcome" in CONFIG:
        READING["outcome"] = model_of(CONFIG["outcome"]).columns()

    rule check_inputs:
        """Checks every table and every image's header, and keeps the tables in parsed form."""
        input:
            tables=users_files(TABLES),
            stamp=stamp("check_inputs", READING, [*TABLES, *IMAGES], early=True),
        output:
            checked="<results>/work/checked.npz",
            phenotypes=branch("phenotypes" in IMAGING, "<results>/work/given_phenotypes.npz"),
            genomics=branch(bool(GENOMICS), "<results>/work/given_genomics.npz"),
        log:
            "<logs>/check_inputs.log",
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("check"),
            runtime=NEEDS.minutes("check"),
        params:
            settings=READING,
            config=unwatched(CONFIG),
        script:
            "../scripts/check_inputs.py"

    rule settle_cohort:
        """Decides who serves in which stage, now that the images' contents are known."""
        input:
            checked="<results>/work/checked.npz",
            phenotypes=branch("phenotypes" in IMAGING, "<results>/work/given_phenotypes.npz"),
            scans=NORMALIZED,
            stamp=stamp("settle_cohort", {}),
        output:
            subjects=report("<results>/cohort/subjects.tsv", caption="../report/subjects_table.rst", category="Cohort"),
            cohort="<results>/work/cohort.npz",
            imaged="<results>/work/imaged.npz",
            scored="<results>/work/scored.npz",
        log:
            "<logs>/settle_cohort.log",
        localrule: True
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("small"),
            runtime=NEEDS.minutes("small"),
        params:
            settings={},
        script:
            "../scripts/settle_cohort.py"
