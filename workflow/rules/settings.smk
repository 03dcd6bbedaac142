rule locate_results:
    """Never run. Its input shows where results go, after any pathvars and any module's prefix."""
    input:
        results="<results>",
        prefixed="here",


with stopping():
    NAMED = workflow.config_settings.configfiles
    CONFIG = resolved_config(config, NAMED, workflow.configfiles, workflow.config_settings.config)
    SCANS = scans_of(CONFIG)

IMAGING, GENOMICS = CONFIG.get("imaging", {}), CONFIG.get("genomics", {})
HAS_ANALYSIS = "genomics" in CONFIG and "outcome" in CONFIG
NEEDS = Needs(CONFIG, SCANS)
RESULTS = str(rules.locate_results.input.results)
STAMPS = Stamps(RESULTS, prefix=os.path.dirname(rules.locate_results.input.prefixed))
os.environ.update({RESULTS_VARIABLE: RESULTS, "RADIOSEL_PACKAGE": str(PACKAGE)})  # for the terminal, and for conda

# settings("seed", "imaging.variance") is that part of the config. A rule's stamp reruns it when those settings, the
# user's files that it names, the code that it computed with, or any job before it have changed.
settings, stamp, stamp_each = partial(part_of, CONFIG), STAMPS.stamp, STAMPS.stamp_each

PAPER = ["compare_with_paper", "summarize_simulation", "draw_simulation"] if "paper" in CONFIG else []
everything = target("all", ["genomics", "outcome"], "write_report", *PAPER)
