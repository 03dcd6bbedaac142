if "compare_with_paper" in steps:

    rule compare_with_paper:
        input:
            inputs("compare_with_paper"),
        output:
            outputs("compare_with_paper", "Paper"),
        log:
            "<logs>/compare_with_paper.log",
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("selection"),
            runtime=needs.minutes("selection"),
        params:
            command=command("compare_with_paper"),
        shell:
            "{params.command} {threads} {log:q}"
