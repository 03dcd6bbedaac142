if "demo" in CONFIG:
    from radiosel.study.demo import demo_scans

    DEMO = settings("seed", "demo")

    rule make_demo:
        """Writes a synthetic cohort, and a second one to validate it in."""
        input:
            stamp=stamp("make_demo", DEMO, early=True),
        output:
            samples="resources/demo/samples.tsv",
            expression="resources/demo/expression.tsv",
            clinical="resources/demo/clinical.tsv",
            truth="resources/demo/truth.tsv",
            other_expression="resources/demo/other_expression.tsv",
            other_clinical="resources/demo/other_clinical.tsv",
            gene_sets="resources/demo/gene_sets.gmt",
            images=[path for scans in demo_scans(CONFIG["demo"]["subjects"]) for path in scans.files.values()],
        log:
            "<logs>/make_demo.log",
        localrule: True
        conda:
            "../../envs/radiosel.yaml"
        threads: 2
        resources:
            mem_mb=NEEDS.memory("check"),
            runtime=NEEDS.minutes("check"),
        params:
            settings=DEMO,
        script:
            "../scripts/make_demo.py"
