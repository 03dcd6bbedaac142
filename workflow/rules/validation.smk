if "validation" in bridge.plan.config:

    rule validate:
        input:
            inputs("validation/{name}"),
        output:
            listed(validation_files("{name}")),
        log:
            "<logs>/validation/{name}.log",
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("validation"),
            runtime=needs.minutes("validation"),
        params:
            command=command("validation/{name}"),
        shell:
            "{params.command} {threads} {log:q}"

    rule draw_validation:
        input:
            inputs("draw_validation/{name}"),
        output:
            listed(validation_figures("{name}")),
        log:
            "<logs>/draw_validation/{name}.log",
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("figures"),
            runtime=needs.minutes("figures"),
        params:
            command=command("draw_validation/{name}"),
        shell:
            "{params.command} {threads} {log:q}"
