if HAS_SCANS:

    rule normalize_subject:
        """Waits for the check, but does not rerun with it: the key changes with the images, settings and code.

        A shell line starts faster than a script, and the malloc settings let each image reuse the last one's pages.
        """
        input:
            passed=ancient(PASSED),
        output:
            INTENSITIES,
        log:
            "<logs>/subjects/{key}.log",
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("subject"),
            runtime=needs.minutes("subject"),
        params:
            task=subject_task,
        shell:
            "MALLOC_TOP_PAD_=67108864 MALLOC_MMAP_THRESHOLD_=33554432 "
            "python3 -P -m radiosel.pipeline.jobs.subject {params.task:q} {output:q} {log:q}"

    rule compute_phenotypes:
        input:
            cohort=COHORT,
            intensities=ALL_INTENSITIES,
        output:
            phenotypes=PHENOTYPES,
            normalization=reported("<results>/imaging/normalization.tsv", "Imaging"),
            summary=IMAGING,
        log:
            "<logs>/compute_phenotypes.log",
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("phenotypes"),
            runtime=needs.minutes("phenotypes"),
        params:
            variance=settings["imaging"]["variance"],
            subjects=SUBJECTS,
            code=code_of("phenotypes"),
        script:
            "../scripts/compute_phenotypes.py"


if plan.has("imaging", "phenotypes"):

    rule take_phenotypes:
        input:
            checked=CHECKED,
            cohort=COHORT,
        output:
            table=PHENOTYPES,
        log:
            "<logs>/take_phenotypes.log",
        localrule: True
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("small"),
            runtime=needs.minutes("small"),
        params:
            source="imaging",
            code=code_of("ready"),
        script:
            "../scripts/take_ready.py"
