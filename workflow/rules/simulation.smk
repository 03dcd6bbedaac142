SIMULATION = CONFIG["simulation"]
DESIGN_TABLE = SIMULATION.get("design", "")
ON_CANDIDATES = bool(GENOMICS) and not DESIGN_TABLE
ON_SCORES = bool(GENOMICS) and os.path.realpath(DESIGN_TABLE) == os.path.realpath(
    f"{RESULTS}/genomics/pathway_scores.tsv"
)
DESIGN_FILES = [DESIGN_TABLE] if DESIGN_TABLE and not ON_SCORES else []
DESIGN = settings("seed", "outcome", without=["outcome.time_unit"]) | {"table": DESIGN_TABLE}
if ON_CANDIDATES:
    DESIGN |= settings("selection.imaging_penalty", "selection.imaging_components", "selection.penalty_seed")

# A chunk does not depend on how many others there are, so that a simulation can be extended.
REPLICATE = settings(
    "seed",
    "selection",
    "simulation",
    without=[
        "selection.permutations",
        "selection.always_include",
        "simulation.replicates",
        "simulation.chunk_size",
        "simulation.design",
    ],
)
CHUNKS = {}
for first in range(1, SIMULATION["replicates"] + 1, SIMULATION["chunk_size"]):
    last = min(first + SIMULATION["chunk_size"] - 1, SIMULATION["replicates"])
    CHUNKS[f"{first}-{last}"] = REPLICATE | {"first": first, "last": last}

SCENARIOS, DEPARTURES = set(SIMULATION["scenarios"]), {"censored", "confounded", "imaging"}
DRAWN_SIMULATION = settings("simulation.level", "simulation.priors", "simulation.sigmas", "simulation.randomizations")


rule choose_simulation_design:
    """The matrix of pathway scores to simulate on: a table, the study's own candidates, or a synthetic one."""
    input:
        table=users_files(DESIGN_FILES),
        cohort=branch(ON_CANDIDATES or "outcome" in CONFIG, "<results>/work/cohort.npz"),
        scores=branch(ON_CANDIDATES or ON_SCORES, "<results>/genomics/pathway_scores.tsv"),
        phenotypes=branch(ON_CANDIDATES and bool(IMAGING), "<results>/imaging/phenotypes.tsv"),
        stamp=stamp("choose_simulation_design", DESIGN, DESIGN_FILES),
    output:
        design="<results>/work/simulation_design.npz",
    log:
        "<logs>/choose_simulation_design.log",
    conda:
        "../../envs/radiosel.yaml"
    resources:
        mem_mb=NEEDS.memory("selection"),
        runtime=NEEDS.minutes("selection"),
    params:
        settings=DESIGN,
    script:
        "../scripts/choose_simulation_design.py"


rule simulate_chunk:
    """Some of the simulation's replicates."""
    input:
        design="<results>/work/simulation_design.npz",
        stamp=stamp_each("simulate_chunk", CHUNKS),
    output:
        rows="<results>/work/simulation/{numbers}.tsv",
    log:
        "<logs>/simulation/{numbers}.log",
    conda:
        "../../envs/radiosel.yaml"
    resources:
        mem_mb=NEEDS.memory("simulation"),
        runtime=NEEDS.minutes("simulation"),
    params:
        settings=each(CHUNKS),
    script:
        "../scripts/simulate_chunk.py"


rule summarize_simulation:
    """Coverage, length and power in each cell of the simulation."""
    input:
        design="<results>/work/simulation_design.npz",
        chunks=expand("<results>/work/simulation/{numbers}.tsv", numbers=CHUNKS),
        stamp=stamp("summarize_simulation", {}),
    output:
        replicates="<results>/simulation/replicates.tsv",
        summary=report("<results>/simulation/summary.tsv", caption="../report/summary_table.rst", category="Simulation"),
    log:
        "<logs>/summarize_simulation.log",
    conda:
        "../../envs/radiosel.yaml"
    resources:
        mem_mb=NEEDS.memory("simulation"),
        runtime=NEEDS.minutes("simulation"),
    params:
        settings={},
    script:
        "../scripts/summarize_simulation.py"


rule draw_simulation:
    """A figure for each kind of scenario that was simulated."""
    input:
        replicates="<results>/simulation/replicates.tsv",
        stamp=stamp("draw_simulation", DRAWN_SIMULATION),
    output:
        coverage=figure("<results>/figures/simulation_coverage", "Simulation") if "paper" in SCENARIOS else [],
        tradeoff=figure("<results>/figures/simulation_tradeoff", "Simulation") if "paper" in SCENARIOS else [],
        scenarios=figure("<results>/figures/simulation_scenarios", "Simulation") if SCENARIOS & DEPARTURES else [],
        verdict=(
            figure("<results>/figures/simulation_verdict", "Simulation") if SCENARIOS - DEPARTURES - {"paper"} else []
        ),
    log:
        "<logs>/draw_simulation.log",
    conda:
        "../../envs/radiosel.yaml"
    resources:
        mem_mb=NEEDS.memory("simulation"),
        runtime=NEEDS.minutes("simulation"),
    params:
        settings=DRAWN_SIMULATION,
    script:
        "../scripts/draw_simulation.py"
