"""TCGA-FG-6692 from its four raw files and one mask, with deepbet, against the stripes inside HD-BET's masks."""

import base64
import resource
import time
from importlib.util import find_spec

import nibabel
import numpy as np

from benchmarks.common import DATA, OUTPUT, require
from benchmarks.registration import FILES
from radiosel import white_stripe
from radiosel.messages import collect
from radiosel.pipeline.subject import measure_subject
from radiosel.records.scans import Extracted
from radiosel.report.thumbnails import strip
from radiosel.study.brain_extraction import extract_brain
from radiosel.study.config import resolve
from radiosel.study.placement import register_scans
from radiosel.study.scans import open_quietly


def main() -> None:
    if not find_spec("deepbet"):
        print("deepbet is not installed (`pip install '.[brain]'`), so nothing is measured.")
        return
    folder = DATA / "scanner/TCGA-FG-6692"
    files = {role: str(folder / f"{stem}.nii.gz") for role, stem in (FILES | {"mask": "tumour_on_t1"}).items()}
    imaging = resolve({"imaging": {"samples": "", "register": True, "brain_extraction": "deepbet"}})["imaging"]
    scans, started = open_quietly(files, imaging), time.process_time()
    brain = extract_brain(scans.images["T1"])
    seconds, megabytes = time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    theirs = np.asanyarray(nibabel.load(folder / "truth/brain_t1.nii.gz").dataobj) > 0
    dice = 2 * np.sum(theirs & (brain > 0)) / (theirs.sum() + brain.sum())
    print(f"deepbet: {seconds:.0f} CPU s with its imports, {megabytes:,.0f} MB, Dice {dice:.3f} against HD-BET")
    with collect():
        found = measure_subject("case", imaging, files, register_scans(scans), Extracted.of("T1", brain))
    for image, sequence in zip(found.summary.images, imaging["sequences"], strict=True):
        mask = folder / f"truth/brain_{FILES[image.sequence]}.nii.gz"
        wanted = white_stripe(files[image.sequence], sequence["peak"], brain_mask=mask)
        shift, width = (image.mu - wanted.mu) / wanted.sigma, image.sigma / wanted.sigma
        print(f"{image.sequence:6} mean {shift:+.2f} sigma from that inside HD-BET's mask, width {width - 1:+.1%}")
        require(abs(shift) < 1 and abs(width - 1) < 0.2, "the stripe is within one sigma, and a fifth in width")
    OUTPUT.mkdir(exist_ok=True)
    (path := OUTPUT / "outlines.webp").write_bytes(
        base64.b64decode(strip(found.pictures, found.summary.aspect).partition(",")[2])
    )
    print(f"The outlines are in {path}")
