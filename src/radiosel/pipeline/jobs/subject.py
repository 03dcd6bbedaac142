"""One subject's job: normalizes each image, and keeps the tumour's intensities and the pictures for QC.

It is started as ``python -m``, not as a Snakemake script, and imports little, because it runs once per subject.
"""

import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from radiosel.imaging import slices
from radiosel.imaging.density import Sample
from radiosel.imaging.foreground import foreground
from radiosel.imaging.levels import Tally
from radiosel.imaging.quality import stripe_flags
from radiosel.imaging.stripe import find_stripe, histogram
from radiosel.io.images.grids import Reorientation
from radiosel.io.results import write_arrays
from radiosel.io.text import checksum
from radiosel.messages import collect, collected, located, note
from radiosel.pipeline.runner import job
from radiosel.study.scans import open_scans

_PROFILE_BINS = 100


def run(files: Mapping[str, str], imaging: Mapping[str, Any], output: str) -> None:
    with collect():  # the check has reported these repairs
        scans = open_scans(files, imaging)
    grid = scans.images["mask"].grid
    brain_mask = scans.images["brain_mask"].voxels() if "brain_mask" in files else None
    upright = Reorientation.towards(grid, np.eye(4))
    axis = upright.axes[2]
    index = slices.busiest_slice(grid.shape, np.concatenate(list(scans.regions.values())), axis)
    arrays, pictures, sequences, groups = {}, [], [], list[dict[str, Any]]()
    for sequence in imaging["sequences"]:
        name, image = sequence["name"], scans.images[sequence["name"]]
        volume = image.voxels()
        view = slices.radiological(upright.of_voxels(slices.plane(volume, axis, index)))
        summary: dict[str, Any] = {"sequence": name, "mode": None, "mu": 0.0, "sigma": 1.0, "flags": []}
        if imaging["normalization"] == "white_stripe":
            with located(image.path), collect() as repairs:
                brain = foreground(volume, brain_mask)
                stripe = find_stripe(brain, sequence["peak"])
            for repair in repairs:
                note(f"{image.path}: {repair['text']}")
            window = min(brain.values[0], brain.quantiles(0.01)[0] / 2), max(brain.quantiles(0.998)[0], stripe._upper)
            profile = np.interp(np.linspace(*window, _PROFILE_BINS), *histogram(brain), left=0, right=0)
            summary |= {"mode": stripe.mode, "mu": stripe.mu, "sigma": stripe.sigma}
            summary |= {"flags": stripe_flags(brain, stripe), "profile": np.round(100 * profile / profile.max())}
            summary["stripe"] = (np.array([stripe._lower, stripe._upper]) - window[0]) / (window[1] - window[0])
        else:
            window = tuple(np.quantile(np.nan_to_num(view, posinf=0, neginf=0), [0.005, 0.998]))
        sequences.append(summary)
        pictures.append(slices.grey(view, *window))
        for region, places in scans.regions.items():
            tally = Tally.of(volume.ravel(order="F")[places])
            tally = tally.where(np.isfinite(tally.values))
            if tally.size < len(places):
                note(f"{image.path}: {len(places) - tally.size} voxels of {region} are not finite, and were left out.")
            group = {"sequence": name, "region": region, "voxels": tally.size, "bandwidth": None}
            if len(tally.values) > 1:
                sample = Sample.of(tally).normalized(summary["mu"], summary["sigma"])
                arrays[f"sample_{len(groups)}"] = np.array([sample.values, sample.weights])
                group["bandwidth"] = sample.bandwidth
            groups.append(group)
    labels = np.zeros(np.prod(grid.shape), np.uint8)
    for number, places in enumerate(scans.regions.values(), 1):
        labels[places] = number
    outline = slices.plane(labels.reshape(grid.shape, order="F"), axis, index)
    arrays["pictures"] = slices.crop(np.array([*pictures, slices.radiological(upright.of_voxels(outline))]))
    width, height, _ = upright.of_grid(grid).spacing
    details = {
        "sequences": sequences,
        "groups": groups,
        "aspect": height / width,
        "checksums": {path: checksum(Path(path)) for path in files.values()},
        "messages": collected(),
    }
    write_arrays(output, details, arrays)


if __name__ == "__main__":
    task, destination, log = sys.argv[1:]
    with job(log, quiet=True):
        run(**json.loads(task), output=destination)
