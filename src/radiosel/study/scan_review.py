"""Asks whether one subject's images and mask belong together."""

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.alignment import Match, Reference
from radiosel.imaging.artefacts import has_skull
from radiosel.imaging.contrast import Contrast, contradicts, swapped_pair
from radiosel.imaging.outline import Outline, misfit
from radiosel.imaging.probes import Probe, among, spaced
from radiosel.study.plausibility import Tumour
from radiosel.study.scan_findings import Finding
from radiosel.study.vocabulary import region_meant, sequence_meant

_LEAST_EDGE = {"FLAIR": 0.55, "T2": 0.35}  # a glioma shows in these, and may not in T1
_BRIGHT = 1.0  # interquartile ranges above healthy tissue
_TUMOUR_POINTS = 1000


class Review:
    """Sees the images one at a time, on the mask's grid, and the one that the mask was drawn on first."""

    def __init__(self, tumour: Tumour) -> None:
        self._tumour, self._shape, self._spacing = tumour, tumour.grid.shape, tumour.grid.spacing
        self._reference: Reference | None = None
        self._first = ""
        self._outline = Outline.of(tumour.whole, self._shape, self._spacing) if tumour.of_brain else None
        self._oedema = next((own for name, own in tumour.regions.items() if region_meant(name) == "ED"), np.empty(0))
        self._edges: dict[str, Array] = {}
        self._contrasts: dict[str, Contrast] = {}
        self._found: list[Finding] = []

    def match(self, image: Probe) -> Match | None:
        """With the first image. None if either has too little tissue to tell."""
        return self._reference.match(image) if self._reference and image.usable else None

    def look_for_skull(self, sequence: str, volume: Array, brain_mask: Array | None) -> None:
        """On the image's own grid, and before it is added."""
        if self._tumour.of_brain and has_skull(volume, brain_mask):
            self._found.append(Finding("skull", (sequence,)))

    def add(self, sequence: str, image: Probe, *, registered: bool = False, in_brain: bool = True) -> None:
        """Unless the probe is ``in_brain``, it may reach the scalp, which spoils any comparison with healthy tissue."""
        if not image.usable:
            return
        if not self._reference:
            self._reference, self._first = Reference.of(image, self._shape, self._spacing), sequence
        elif not registered and self._reference.match(image).misaligned:
            self._found.append(Finding("misaligned", (self._first, sequence)))
        if self._outline and in_brain and Finding("skull", (sequence,)) not in self._found:
            self._edges[sequence], whole = self._outline.edges(image), self._tumour.whole
            lesion = spaced(self._oedema if len(self._oedema) else whole, _TUMOUR_POINTS)
            healthy = image.tissue[~among(image.tissue, whole)]
            if contrast := Contrast.of(image, healthy, lesion, spaced(whole, _TUMOUR_POINTS)):
                self._contrasts[sequence] = contrast

    def _of_contrast(self) -> list[Finding]:
        names = {sequence_meant(name): name for name in self._contrasts}
        if pair := swapped_pair({kind: self._contrasts[name] for kind, name in names.items()}, len(self._oedema) > 0):
            return [Finding("swapped", (names[pair[0]], names[pair[1]]))]
        return [
            Finding("contrast", (name,)) for kind, name in names.items() if contradicts(self._contrasts[name], kind)
        ]

    def findings(self) -> list[Finding]:
        """A mask that misses the tumour says nothing about the contrast, so only the first of the two is reported."""
        if not (self._edges and self._reference):
            return self._found
        least = max(_LEAST_EDGE.get(sequence_meant(name), 0) for name in self._edges)
        # A mask of the core alone has oedema on both sides of its outline, but is bright.
        if not self._reference.shows_anatomy or any(own.lesion > _BRIGHT for own in self._contrasts.values()):
            least = 0
        kind, contrast = misfit(list(self._edges.values()), least), self._of_contrast()
        return [*self._found, *([Finding(kind, ())] if kind else contrast)]
