if "samples" in IMAGING:
    BATCH_IMAGES = {batch: [path for scans in own for path in scans.files.values()] for batch, own in BATCHES.items()}
    BATCH_FILES = {batch: users_files(paths) for batch, paths in BATCH_IMAGES.items()}
    COHORT_KEYS = ["imaging.samples", "imaging.variance", "imaging.volumes"]
    LATER_KEYS = ["imaging.brain_extraction", "imaging.bias_correction", "imaging.normalization"]
    NORMALIZATION, OPENING = (
        {
            batch: settings("imaging", without=unused) | {"files": {scans.subject: scans.files for scans in own}}
            for batch, own in BATCHES.items()
        }
        for unused in (COHORT_KEYS, COHORT_KEYS + LATER_KEYS)
    )
    COMPONENTS = settings("imaging.variance", "imaging.register")
    DRAWN_IMAGING = settings("imaging.sequences", "imaging.regions", "imaging.normalization")

    if IMAGING["register"]:

        rule register_subject:
            """Rigid registration of one subject's sequences to the one that the mask was drawn on."""
            input:
                images=each(BATCH_FILES),
                stamp=stamp_each("register_subject", OPENING, BATCH_IMAGES),
            output:
                registered="<results>/work/registered/{batch}.npz",
            log:
                "<logs>/registered/{batch}.log",
            conda:
                "../../envs/radiosel.yaml"
            resources:
                mem_mb=NEEDS.memory("registration"),
                runtime=NEEDS.minutes("registration"),
            params:
                settings=each(OPENING),
            script:
                "../scripts/register_subject.py"

    if EXTRACTING:

        rule extract_brain:
            """One subject's brain mask, by deepbet. It goes first, so that a missing PyTorch stops the run at once."""
            input:
                images=each(BATCH_FILES),
                stamp=stamp_each("extract_brain", OPENING, BATCH_IMAGES),
            output:
                brain="<results>/work/brains/{batch}.npz",
            log:
                "<logs>/brains/{batch}.log",
            priority: 1
            conda:
                "../../envs/brain.yaml"
            resources:
                mem_mb=NEEDS.memory("brain_extraction"),
                runtime=NEEDS.minutes("brain_extraction"),
            params:
                settings=each(OPENING),
            script:
                "../scripts/extract_brain.py"

    rule normalize_subject:
        """Checks, bias correction, white-stripe normalization and the tumour's intensities, for up to 20 subjects."""
        input:
            images=each(BATCH_FILES),
            registered="<results>/work/registered/{batch}.npz" if IMAGING["register"] else [],
            brain="<results>/work/brains/{batch}.npz" if EXTRACTING else [],
            stamp=stamp_each("normalize_subject", NORMALIZATION, BATCH_IMAGES),
        output:
            scans="<results>/work/subjects/{batch}.npz",
        log:
            "<logs>/subjects/{batch}.log",
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("subject"),
            runtime=NEEDS.minutes("subject"),
        params:
            settings=each(NORMALIZATION),
        script:
            "../scripts/normalize_subject.py"

    rule compute_phenotypes:
        """The principal components of the intensity densities, for each sequence and region, and the volumes."""
        input:
            members="<results>/work/imaged.npz",
            scans=NORMALIZED,
            stamp=stamp("compute_phenotypes", COMPONENTS),
        output:
            phenotypes="<results>/imaging/phenotypes.tsv",
            normalization=report(
                "<results>/imaging/normalization.tsv", caption="../report/normalization_table.rst", category="Imaging"
            ),
            registration=branch(
                IMAGING["register"],
                report("<results>/imaging/registration.tsv", caption="../report/registration.rst", category="Imaging"),
            ),
            summary="<results>/work/imaging.npz",
        log:
            "<logs>/compute_phenotypes.log",
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("phenotypes"),
            runtime=NEEDS.minutes("phenotypes"),
        params:
            settings=COMPONENTS,
        script:
            "../scripts/compute_phenotypes.py"

    rule draw_imaging:
        """An example slice, the densities, their modes of variation, and the variance that these explain."""
        input:
            members="<results>/work/imaged.npz",
            imaging="<results>/work/imaging.npz",
            scans=NORMALIZED,
            stamp=stamp("draw_imaging", DRAWN_IMAGING),
        output:
            slice=figure("<results>/figures/slice", "Imaging"),
            densities=figure("<results>/figures/densities", "Imaging"),
            modes=figure("<results>/figures/modes", "Imaging"),
            variance=figure("<results>/figures/variance", "Imaging"),
        log:
            "<logs>/draw_imaging.log",
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("figures"),
            runtime=NEEDS.minutes("figures"),
        params:
            settings=DRAWN_IMAGING,
        script:
            "../scripts/draw_imaging.py"


if "phenotypes" in IMAGING:

    rule take_phenotypes:
        """Cuts the user's feature table to the cohort."""
        input:
            given="<results>/work/given_phenotypes.npz",
            members="<results>/work/imaged.npz",
            stamp=stamp("take_phenotypes", {}),
        output:
            table="<results>/imaging/phenotypes.tsv",
        log:
            "<logs>/take_phenotypes.log",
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
