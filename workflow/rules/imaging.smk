if "compute_phenotypes" in steps:

    rule normalize_subject:
        """The malloc settings let each image reuse the last one's pages, and make those few and large."""
        input:
            inputs("subjects/{key}"),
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
            command=command("subjects/{key}"),
        shell:
            "MALLOC_TOP_PAD_=67108864 MALLOC_MMAP_THRESHOLD_=33554432 GLIBC_TUNABLES=glibc.malloc.hugetlb=1 "
            "{params.command} {threads} {log:q}"


if "compute_phenotypes" in steps:

    rule compute_phenotypes:
        input:
            inputs("compute_phenotypes"),
        output:
            outputs("compute_phenotypes", "Imaging"),
        log:
            "<logs>/compute_phenotypes.log",
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("phenotypes"),
            runtime=needs.minutes("phenotypes"),
        params:
            command=command("compute_phenotypes"),
        shell:
            "{params.command} {threads} {log:q}"


if "take_phenotypes" in steps:

    rule take_phenotypes:
        input:
            inputs("take_phenotypes"),
        output:
            outputs("take_phenotypes"),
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
            command=command("take_phenotypes"),
        shell:
            "{params.command} {threads} {log:q}"
