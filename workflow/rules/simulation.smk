rule choose_simulation_design:
    input:
        inputs("choose_simulation_design"),
    output:
        outputs("choose_simulation_design"),
    log:
        "<logs>/choose_simulation_design.log",
    conda:
        "../../envs/radiosel.yaml"
    threads: 1
    resources:
        mem_mb=needs.memory("selection"),
        runtime=needs.minutes("selection"),
    params:
        command=command("choose_simulation_design"),
    shell:
        "{params.command} {threads} {log:q}"


rule simulate_chunk:
    input:
        inputs("simulation/{numbers}"),
    output:
        CHUNK,
    log:
        "<logs>/simulation/{numbers}.log",
    wildcard_constraints:
        numbers=r"\d+-\d+",
    conda:
        "../../envs/radiosel.yaml"
    threads: 1
    resources:
        mem_mb=needs.memory("simulation"),
        runtime=needs.minutes("simulation"),
    params:
        command=command("simulation/{numbers}"),
    shell:
        "{params.command} {threads} {log:q}"


rule summarize_simulation:
    input:
        inputs("summarize_simulation"),
    output:
        outputs("summarize_simulation", "Simulation"),
    log:
        "<logs>/summarize_simulation.log",
    conda:
        "../../envs/radiosel.yaml"
    threads: 1
    resources:
        mem_mb=needs.memory("simulation"),
        runtime=needs.minutes("simulation"),
    params:
        command=command("summarize_simulation"),
    shell:
        "{params.command} {threads} {log:q}"


rule draw_simulation:
    input:
        inputs("draw_simulation"),
    output:
        outputs("draw_simulation", "Simulation"),
    log:
        "<logs>/draw_simulation.log",
    conda:
        "../../envs/radiosel.yaml"
    threads: 1
    resources:
        mem_mb=needs.memory("simulation"),
        runtime=needs.minutes("simulation"),
    params:
        command=command("draw_simulation"),
    shell:
        "{params.command} {threads} {log:q}"
