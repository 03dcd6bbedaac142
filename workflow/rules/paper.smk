# No rule makes a file that the user has put in resources/paper, so nothing can overwrite it.
if "paper" in CONFIG and downloads.missing():
    DOWNLOADS = dict.fromkeys(downloads.missing(), {"mirror": CONFIG["paper"].get("mirror")})

    rule download:
        """Fetches one of the paper's public inputs."""
        input:
            stamp=stamp_each("download", DOWNLOADS, early=True),
        output:
            file="resources/paper/{name}",
        log:
            "<logs>/download/{name}.log",
        wildcard_constraints:
            name="|".join(map(re.escape, DOWNLOADS)),
        localrule: True
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("small"),
            runtime=NEEDS.minutes("small"),
        params:
            settings=each(DOWNLOADS),
        script:
            "../scripts/download.py"


WAS_CONVERTED = STAMPS.results.record_of("convert_published_scores").exists()
if "paper" in CONFIG and (WAS_CONVERTED or not os.path.exists("resources/paper/published_phenotypes.tsv")):

    rule convert_published_scores:
        """Turns the authors' R data file of imaging scores into a table."""
        input:
            scores="resources/paper/pc_scores.rda",
            stamp=stamp("convert_published_scores", {}, ["resources/paper/pc_scores.rda"], early=True),
        output:
            table="resources/paper/published_phenotypes.tsv",
        log:
            "<logs>/convert_published_scores.log",
        localrule: True
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("inference"),
            runtime=NEEDS.minutes("inference"),
        params:
            settings={},
        script:
            "../scripts/convert_published_scores.py"


if "scans" in CONFIG.get("paper", {}):
    PAPER_SCANS = {"folder": CONFIG["paper"]["scans"], "found": {scans.subject: scans.files for scans in SCANS}}

    rule list_paper_scans:
        """Writes the sample sheet of the paper's scans."""
        input:
            stamp=stamp("list_paper_scans", PAPER_SCANS, early=True),
        output:
            sheet="resources/paper/samples.tsv",
        log:
            "<logs>/list_paper_scans.log",
        localrule: True
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("small"),
            runtime=NEEDS.minutes("small"),
        params:
            settings=PAPER_SCANS,
        script:
            "../scripts/list_paper_scans.py"


if "paper" in CONFIG and HAS_ANALYSIS:
    COMPARISON = SELECTION | INFERENCE

    rule compare_with_paper:
        """Sets the results beside the paper's, and runs the direct model for comparison."""
        input:
            cohort="<results>/work/cohort.npz",
            scores="<results>/genomics/pathway_scores.tsv",
            selection="<results>/work/selection.npz",
            pathways="<results>/selection/pathways.tsv",
            candidates="<results>/selection/candidates.tsv",
            intervals="<results>/inference/intervals.tsv",
            stamp=stamp("compare_with_paper", COMPARISON),
        output:
            comparison=report(
                "<results>/paper/comparison.tsv", caption="../report/comparison_table.rst", category="Paper"
            ),
            direct="<results>/paper/direct_intervals.tsv",
        log:
            "<logs>/compare_with_paper.log",
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("selection"),
            runtime=NEEDS.minutes("selection"),
        params:
            settings=COMPARISON,
        script:
            "../scripts/compare_with_paper.py"
