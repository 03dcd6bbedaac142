"""Each rule's memory and time, from the study's dimensions. The benchmarks hold every job's peak to these."""

from collections.abc import Callable, Sequence
from math import ceil

from radiosel.pipeline.sizes import Shape, Sizes, megabytes, shape_of
from radiosel.study.config import Config, validation_config
from radiosel.study.sample_sheet import Scans

Resource = Callable[[object, int], int]
Peak = tuple[float, float]  # megabytes and seconds
_HEADROOM = 1.5
_LEAST_MINUTES = 10  # compiling the kernels, or a slow shared disk, outweighs the work of a small job
_SAMPLED_IMAGES = 25
_MEGABYTES = 8e-6  # of one number


def _growing(amount: float) -> Resource:
    def on_attempt(wildcards: object, attempt: int) -> int:
        return ceil(amount * 2 ** (attempt - 1))

    return on_attempt


def _reading(size: Sizes) -> Peak:
    return 130 + size.table_megabytes + 4 * _MEGABYTES * size.table_cells + 1.2e-4 * size.members, 1e-6 * (
        size.table_cells + size.members
    )


def _scoring(size: Sizes) -> Peak:
    numbers = size.subjects * (4 * size.genes + 3 * size.pathways)
    return 200 + _MEGABYTES * numbers + 6e-5 * size.members, size.subjects * (
        1e-9 * size.subjects * size.genes + 1e-8 * size.members + 1e-6 * size.pathways
    )


def _selecting(size: Sizes, selection: Config) -> Peak:
    gram = min(size.pathways**2, 2**25) if size.pathways < 6000 else 500 * size.pathways
    draws = selection["stability_draws"] * (size.subjects if selection["randomization"] == "carving" else size.pathways)
    batch = min(max(size.phenotypes, selection["stability_draws"]) * size.pathways, 2**22)
    numbers = (
        10 * size.subjects * size.pathways
        + 4 * min(size.subjects, size.pathways) ** 2
        + 2 * gram
        + 4 * batch
        + draws
        + size.subjects * (4000 + 6 * size.phenotypes)
        + 600 * size.pathways
    )
    shuffles = max(selection["permutations"], 999) + 10 * selection["permutations"]
    return (
        280 + _MEGABYTES * numbers,
        10 + 1e-10 * shuffles * size.imaged * size.pathways * size.phenotypes + 5e-6 * size.subjects * size.pathways,
    )


def _simulating(size: Sizes, config: Config) -> Peak:
    simulation = config["simulation"]
    analyses = simulation["chunk_size"] * (len(simulation["splits"]) + 3)
    for option in ("scenarios", "sample_sizes", "signals", "sigmas", "priors"):
        analyses *= len(simulation[option])
    design = (
        shape_of(simulation["design"], Shape(100, 1000))
        if "design" in simulation
        else Shape(size.subjects, size.pathways)
    )
    rows = max(design.rows, *(count for count in simulation["sample_sizes"] if count != "study"), 0)
    memory = 450 + _MEGABYTES * (10 * rows * design.columns + 3 * min(design.columns**2, 2**25) + 4000 * rows)
    return memory, analyses * (0.02 + 1e-7 * rows * design.columns)


class Needs:
    def __init__(self, config: Config, sheet: Sequence[Scans]) -> None:
        size, images = Sizes.of(config, len(sheet)), [path for scans in sheet for path in scans.files.values()]
        stride = max(len(images) // _SAMPLED_IMAGES, 1) | 1
        image = max(map(megabytes, images[::stride]), default=0)
        # SimpleITK is large, holds a subject's volumes all at once, and hides how far their files are compressed.
        other_formats = 0 if all(path.lower().endswith((".nii", ".nii.gz")) for path in images) else 400
        further = [Sizes.of(validation_config(config, cohort), 0) for cohort in config.get("validation", ())]
        validating = [
            (
                _reading(each)[0] + _scoring(each)[0] + 5 * _MEGABYTES * size.subjects * size.pathways,
                _reading(each)[1] + _scoring(each)[1],
            )
            for each in further
        ]
        imaging = config.get("imaging", {})
        inference, rows = config["inference"], 2e-3 * size.pathways + 0.01 * size.subjects
        given = _MEGABYTES * size.subjects * (size.genes or size.pathways) + 3e-5 * size.members
        self.scoring_threads = 1 if _scoring(size)[1] < 2 else 4  # a short job would only keep the others waiting
        self._peaks: dict[str, Peak] = {
            "small": (
                100
                + rows
                + 3
                * _MEGABYTES
                * (size.imaged * size.phenotypes + (0 if size.genes else size.subjects * size.pathways)),
                5,
            ),
            "check": (_reading(size)[0] + 4 * image + other_formats, _reading(size)[1] + 0.05 * len(images)),
            "check_validation": (
                100 + given + sum(_reading(each)[0] for each in further),
                sum(_reading(each)[1] for each in further),
            ),
            "registration": (250 + 12 * image + other_formats, 30 + image),
            "brain_extraction": (1800 + 10 * image + other_formats, 60),
            "subject": (400 + 20 * image + other_formats, 30 * image)
            if imaging.get("register") or imaging.get("bias_correction") == "n4"
            else (120 + 6 * image + other_formats, 3 * image),
            "phenotypes": (120 + 0.5 * size.imaged, 0.05 * size.imaged),
            "pathway_scores": _scoring(size),
            "selection": _selecting(size, config["selection"]),
            "inference": (
                400 + 5e-3 * inference["chains"] * inference["draws"],
                0.01 * inference["chains"] * inference["draws"],
            ),
            "validation": max(validating, default=(0, 0)),
            "description": (100 + rows + 2 * given + 0.15 * len(sheet), 1e-6 * size.subjects * size.pathways),
            "figures": (250 + rows + 0.3 * len(sheet), 10 + 0.05 * size.subjects),
            "report": (200 + 2 * rows + 0.3 * len(sheet), 0.05 * size.subjects),
            "simulation": _simulating(size, config),
        }

    def memory(self, step: str) -> Resource:
        """In megabytes, doubling with each retry."""
        return _growing(_HEADROOM * self._peaks[step][0])

    def minutes(self, step: str) -> Resource:
        return _growing(_LEAST_MINUTES + 3 * self._peaks[step][1] / 60)
