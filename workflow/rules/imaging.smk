if "samples" in IMAGING:
    BATCH_IMAGES = {batch: [path for scans in own for path in scans.files.values()] for batch, own in BATCHES.items()}
    NORMALIZATION = {
        batch: settings("imaging", without=["imaging.samples", "imaging.variance"])
        | {"files": {scans.subject: scans.files for scans in own}}
        for batch, own in BATCHES.items()
    }
    COMPONENTS = settings("imaging.variance")
    DRAWN_IMAGING = settings("imaging.sequences", "imaging.regions", "imaging.normalization")

    rule normalize_subject:
        """White-stripe normalization and the tumour's intensities, for a batch of up to 16 subjects."""
        input:
            images=each({batch: users_files(paths) for batch, paths in BATCH_IMAGES.items()}),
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
        """The principal components of the intensity densities, for each sequence and region."""
        input:
            members="<results>/work/imaged.npz",
            scans=NORMALIZED,
            stamp=stamp("compute_phenotypes", COMPONENTS),
        output:
            phenotypes="<results>/imaging/phenotypes.tsv",
            normalization=report(
                "<results>/imaging/normalization.tsv", caption="../report/normalization_table.rst", category="Imaging"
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
