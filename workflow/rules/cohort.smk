if "check_inputs" in steps:

    rule check_inputs:
        input:
            inputs("check_inputs"),
        output:
            outputs("check_inputs"),
        log:
            "<logs>/check_inputs.log",
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("check"),
            runtime=needs.minutes("check"),
        params:
            command=command("check_inputs"),
        shell:
            "{params.command} {threads} {log:q}"


rule tidy_results:
    input:
        inputs("tidy_results"),
    output:
        outputs("tidy_results"),
    log:
        "<logs>/tidy_results.log",
    localrule: True
    conda:
        "../../envs/radiosel.yaml"
    threads: 1
    resources:
        mem_mb=needs.memory("small"),
        runtime=needs.minutes("small"),
    params:
        command=command("tidy_results"),
    shell:
        "{params.command} {threads} {log:q}"


if "settle_cohort" in steps:

    rule settle_cohort:
        input:
            inputs("settle_cohort"),
        output:
            outputs("settle_cohort", "Cohort"),
        log:
            "<logs>/settle_cohort.log",
        localrule: True
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("small"),
            runtime=needs.minutes("small"),
        params:
            command=command("settle_cohort"),
        shell:
            "{params.command} {threads} {log:q}"
