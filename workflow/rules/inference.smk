if "sample_posterior" in steps:

    rule sample_posterior:
        input:
            inputs("sample_posterior"),
        output:
            outputs("sample_posterior", "Findings"),
        log:
            "<logs>/sample_posterior.log",
        priority: 1  # ahead of the figures, because more waits for it
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("inference"),
            runtime=needs.minutes("inference"),
        params:
            command=command("sample_posterior"),
        shell:
            "{params.command} {threads} {log:q}"


if "record_provenance" in steps:

    rule record_provenance:
        input:
            inputs("record_provenance"),
        output:
            outputs("record_provenance"),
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
            command=command("record_provenance"),
        shell:
            "{params.command} {threads} {log:q}"
