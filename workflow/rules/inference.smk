if HAS_ANALYSIS:
    INFERENCE = settings("seed", "inference")
    DRAWN_INTERVALS = settings("outcome", "inference.levels")

    rule sample_posterior:
        """The post-selection posterior of the primary randomization's model."""
        input:
            model="<results>/work/model.npz",
            stamp=stamp("sample_posterior", INFERENCE),
        output:
            intervals=report(
                "<results>/inference/intervals.tsv", caption="../report/intervals_table.rst", category="Findings"
            ),
            draws="<results>/inference/posterior.nc",
            summary="<results>/work/inference.npz",
        log:
            "<logs>/sample_posterior.log",
        priority: 1  # ahead of the figures, because more waits for it
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("inference"),
            runtime=NEEDS.minutes("inference"),
        params:
            settings=INFERENCE,
        script:
            "../scripts/sample_posterior.py"

    rule draw_intervals:
        """The posterior's intervals, beside those that ignore the selection."""
        input:
            cohort="<results>/work/cohort.npz",
            intervals="<results>/inference/intervals.tsv",
            stamp=stamp("draw_intervals", DRAWN_INTERVALS),
        output:
            figure=figure("<results>/figures/intervals", "Findings"),
        log:
            "<logs>/draw_intervals.log",
        conda:
            "../../envs/radiosel.yaml"
        resources:
            mem_mb=NEEDS.memory("figures"),
            runtime=NEEDS.minutes("figures"),
        params:
            settings=DRAWN_INTERVALS,
        script:
            "../scripts/draw_intervals.py"
