if "make_demo" in steps:

    rule make_demo:
        input:
            inputs("make_demo"),
        output:
            outputs("make_demo"),
        log:
            "<logs>/make_demo.log",
        localrule: True
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("check"),
            runtime=needs.minutes("check"),
        params:
            command=command("make_demo"),
        shell:
            "{params.command} {threads} {log:q}"


if "paper" in bridge.plan.config and downloads.missing():

    rule download:
        input:
            inputs("download/{name}"),
        output:
            "resources/paper/{name}",
        log:
            "<logs>/download/{name}.log",
        wildcard_constraints:
            name="|".join(map(re.escape, downloads.missing())),
        localrule: True
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("small"),
            runtime=needs.minutes("small"),
        params:
            command=command("download/{name}"),
        shell:
            "{params.command} {threads} {log:q}"


if "convert_published_scores" in steps:

    rule convert_published_scores:
        input:
            inputs("convert_published_scores"),
        output:
            outputs("convert_published_scores"),
        log:
            "<logs>/convert_published_scores.log",
        localrule: True
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("inference"),
            runtime=needs.minutes("inference"),
        params:
            command=command("convert_published_scores"),
        shell:
            "{params.command} {threads} {log:q}"


if "list_paper_scans" in steps:

    rule list_paper_scans:
        input:
            inputs("list_paper_scans"),
        output:
            outputs("list_paper_scans"),
        log:
            "<logs>/list_paper_scans.log",
        localrule: True
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("small"),
            runtime=needs.minutes("small"),
        params:
            command=command("list_paper_scans"),
        shell:
            "{params.command} {threads} {log:q}"
