rule choose_simulation_design:
    input:
        **simulation_sources(),
    output:
        design="<results>/work/simulation/design.npz",
    log:
        "<logs>/choose_simulation_design.log",
    conda:
        "../../envs/radiosel.yaml"
    threads: 1
    resources:
        mem_mb=needs.memory("selection"),
        runtime=needs.minutes("selection"),
    params:
        seed=settings["seed"],
        imaging_penalty=settings["selection"]["imaging_penalty"],
        stamp=plan.stamp([settings["simulation"]["design"]] if plan.has("simulation", "design") else []),
        code=code_of("simulation"),
    script:
        "../scripts/choose_simulation_design.py"


rule simulate_chunk:
    input:
        design=rules.choose_simulation_design.output.design,
    output:
        rows="<results>/work/simulation/{first}-{last}.tsv",
    log:
        "<logs>/simulation/{first}-{last}.log",
    wildcard_constraints:
        first=r"\d+",
        last=r"\d+",
    conda:
        "../../envs/radiosel.yaml"
    threads: 1
    resources:
        mem_mb=needs.memory("simulation"),
        runtime=needs.minutes("simulation"),
    params:
        seed=settings["seed"],
        selection=without("selection", "stability_draws", "permutations"),
        simulation=without("simulation", "replicates", "chunk_size"),
        code=code_of("simulation"),
    script:
        "../scripts/simulate_chunk.py"


rule summarize_simulation:
    input:
        design=rules.choose_simulation_design.output.design,
        chunks=simulation_chunks(),
    output:
        replicates="<results>/simulation/replicates.tsv",
        summary=reported("<results>/simulation/summary.tsv", "Simulation"),
    log:
        "<logs>/summarize_simulation.log",
    conda:
        "../../envs/radiosel.yaml"
    threads: 1
    resources:
        mem_mb=needs.memory("simulation"),
        runtime=needs.minutes("simulation"),
    params:
        code=code_of("simulation"),
    script:
        "../scripts/summarize_simulation.py"


rule draw_simulation:
    input:
        replicates=rules.summarize_simulation.output.replicates,
    output:
        **figure_outputs(SIMULATION_FIGURES, "Simulation"),
    log:
        "<logs>/draw_simulation.log",
    conda:
        "../../envs/radiosel.yaml"
    threads: 1
    resources:
        mem_mb=needs.memory("simulation"),
        runtime=needs.minutes("simulation"),
    params:
        simulation=settings["simulation"],
        code=code_of("simulation_figures"),
    script:
        "../scripts/draw_simulation.py"
