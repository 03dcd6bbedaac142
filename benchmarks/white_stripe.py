"""White-stripe on the real images, beside intensity-normalization, and how close each comes to R."""

from functools import partial

import nibabel
import numpy as np
from intensity_normalization import Modality, WhiteStripeNormalizer
from intensity_normalization.adapters.images import create_image

import radiosel
from benchmarks.common import DATA, cpu_seconds, require, table
from radiosel.arrays import Array

MODALITIES = {"T1": Modality.T1, "T1Gd": Modality.T1, "T2": Modality.T2, "FLAIR": Modality.FLAIR}


def peer_mean(volume: Array, sequence: str) -> float:
    normalizer = WhiteStripeNormalizer(modality=MODALITIES[sequence])
    normalizer.fit(create_image(volume))
    return normalizer._mean


def main() -> None:
    cases, seconds, shifts = table("mri/cases.tsv"), [], []
    for row in table("reference/whitestripe_R.tsv").itertuples():
        volume = np.asanyarray(nibabel.load(DATA / "mri" / cases.loc[row.Index, row.sequence]).dataobj)
        ours, stripe = cpu_seconds(partial(radiosel.white_stripe, volume, row.peak), 2)
        theirs, mean = cpu_seconds(partial(peer_mean, volume, row.sequence), 2)
        seconds.append((ours, theirs))
        shifts.append(abs(np.array([stripe.mu, mean]) - row.mu) / row.sigma)
    (ours, theirs), close = np.mean(seconds, axis=0), (np.array(shifts) < 1).sum(axis=0)
    require(close[0] >= 0.9 * len(shifts), "nine stripes in ten are within one sigma of R's")
    print(f"{ours:.3f} CPU s an image; intensity-normalization {theirs:.3f}, {theirs / ours:.1f} times as long")
    print(
        f"Within one sigma of R's mean, with whole-number bins: {close[0]} of {len(shifts)} images, against {close[1]}"
    )
    print("Shift from R in sigmas, median and largest: ours", *np.quantile(shifts, [0.5, 1], axis=0).T.round(2))
