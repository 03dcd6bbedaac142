if "describe_findings" in steps:

    rule describe_findings:
        input:
            inputs("describe_findings"),
        output:
            outputs("describe_findings", "Findings"),
        log:
            "<logs>/describe_findings.log",
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("description"),
            runtime=needs.minutes("description"),
        params:
            command=command("describe_findings"),
        shell:
            "{params.command} {threads} {log:q}"


if "draw_findings" in steps:

    rule draw_findings:
        input:
            inputs("draw_findings"),
        output:
            outputs("draw_findings", "Findings"),
        log:
            "<logs>/draw_findings.log",
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("figures"),
            runtime=needs.minutes("figures"),
        params:
            command=command("draw_findings"),
        shell:
            "{params.command} {threads} {log:q}"


if "draw_intervals" in steps:

    rule draw_intervals:
        input:
            inputs("draw_intervals"),
        output:
            outputs("draw_intervals", "Findings"),
        log:
            "<logs>/draw_intervals.log",
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("figures"),
            runtime=needs.minutes("figures"),
        params:
            command=command("draw_intervals"),
        shell:
            "{params.command} {threads} {log:q}"


if "draw_imaging" in steps:

    rule draw_imaging:
        input:
            inputs("draw_imaging"),
        output:
            outputs("draw_imaging", "Imaging"),
        log:
            "<logs>/draw_imaging.log",
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("figures"),
            runtime=needs.minutes("figures"),
        params:
            command=command("draw_imaging"),
        shell:
            "{params.command} {threads} {log:q}"


if "write_report" in steps:

    rule write_report:
        input:
            inputs("write_report"),
        output:
            outputs("write_report", "Findings"),
        log:
            "<logs>/write_report.log",
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("report"),
            runtime=needs.minutes("report"),
        params:
            command=command("write_report"),
        shell:
            "{params.command} {threads} {log:q}"
