if "select_pathways" in steps:

    rule select_pathways:
        input:
            inputs("select_pathways"),
        output:
            outputs("select_pathways", "Selection"),
        log:
            "<logs>/select_pathways.log",
        priority: 1  # ahead of the figures, because more waits for it
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("selection"),
            runtime=needs.minutes("selection"),
        params:
            command=command("select_pathways"),
        shell:
            "{params.command} {threads} {log:q}"
