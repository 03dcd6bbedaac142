rule sample_posterior:
    input:
        cohort=COHORT,
        selection=SELECTION,
    output:
        intervals=reported(INTERVALS, "Findings"),
        draws="<results>/inference/posterior.nc",
        summary=INFERENCE,
    log:
        "<logs>/sample_posterior.log",
    conda:
        "../../envs/radiosel.yaml"
    threads: 1
    resources:
        mem_mb=needs.memory("inference"),
        runtime=needs.minutes("inference"),
    params:
        seed=settings["seed"],
        inference=settings["inference"],
        code=code_of("inference"),
    script:
        "../scripts/sample_posterior.py"


rule record_provenance:
    input:
        cohort=COHORT,
        intervals=INTERVALS,
    output:
        provenance=PROVENANCE,
    log:
        "<logs>/record_provenance.log",
    localrule: True
    conda:
        "../../envs/radiosel.yaml"
    threads: 1
    resources:
        mem_mb=needs.memory("small"),
        runtime=needs.minutes("small"),
    params:
        config=settings,
        code=code_of("provenance"),
    script:
        "../scripts/record_provenance.py"
