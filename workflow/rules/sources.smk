if plan.has("demo"):

    rule make_demo:
        output:
            [path for scans in demo_scans(settings["demo"]["subjects"]) for path in scans.files.values()],
            samples=f"{DEMO_FOLDER}/samples.tsv",
            expression=f"{DEMO_FOLDER}/expression.tsv",
            gene_sets=f"{DEMO_FOLDER}/gene_sets.gmt",
            clinical=f"{DEMO_FOLDER}/clinical.tsv",
            truth=f"{DEMO_FOLDER}/truth.tsv",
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
            seed=settings["seed"],
            subjects=settings["demo"]["subjects"],
            code=code_of("demo"),
        script:
            "../scripts/make_demo.py"


# No rule makes a file that is already there, so nothing can overwrite it.
if plan.has("paper") and downloads.missing(PAPER_FOLDER):

    rule download:
        output:
            "resources/paper/{name}",
        log:
            "<logs>/download/{name}.log",
        wildcard_constraints:
            name="|".join(map(re.escape, downloads.missing(PAPER_FOLDER))),
        localrule: True
        conda:
            "../../envs/radiosel.yaml"
        threads: 1
        resources:
            mem_mb=needs.memory("small"),
            runtime=needs.minutes("small"),
        params:
            mirror=settings["paper"].get("mirror"),
        script:
            "../scripts/download.py"


if plan.has("paper"):

    rule convert_published_scores:
        input:
            scores=f"{PAPER_FOLDER}/pc_scores.rda",
        output:
            table=f"{PAPER_FOLDER}/published_phenotypes.tsv",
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
            code=code_of("published_scores"),
        script:
            "../scripts/convert_published_scores.py"


if plan.has("paper", "scans"):

    rule list_paper_scans:
        output:
            f"{PAPER_FOLDER}/samples.tsv",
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
            folder=settings["paper"]["scans"],
            found=tuple(plan.images),
        script:
            "../scripts/list_paper_scans.py"
