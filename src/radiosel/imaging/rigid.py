"""The result of a rigid registration, and whether to trust it."""

from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.alignment import Match

FAILED, POOR_MATCH = "failed", "poor_match"
_MOST_DEGREES = 45
_LEAST_OVERLAP = 0.6


@dataclass(frozen=True)
class Rigid:
    matrix: Array  # 4 x 4: takes a point of the reference, in millimetres, to the same anatomy in the other image
    mirror_fit: float  # the mutual information that the other image reaches when mirrored, as a share of its own

    @property
    def degrees(self) -> float:
        return float(np.degrees(np.arccos(np.clip((np.trace(self.matrix[:3, :3]) - 1) / 2, -1, 1))))

    def moved_mm(self, points: Array) -> float:
        """The mean displacement of points, which are given in three rows."""
        return float(np.linalg.norm(self.matrix[:3, :3] @ points + self.matrix[:3, 3:] - points, axis=0).mean())

    def flags(self, match: Match) -> list[str]:
        """``match`` compares the registered images inside the tissue. The registration itself follows its outline most.

        A head is nearly symmetric, so its mirror image is the natural rival: another patient's head fits no better.
        """
        if match.unrelated:
            return [FAILED]
        weak = match.information < 0.6 * match.structure
        poor = match.displaced or match.around > 0.92 * match.information or self.mirror_fit > (0.96 if weak else 1.15)
        raised = {
            POOR_MATCH: poor,
            "large_rotation": self.degrees > _MOST_DEGREES,
            "small_overlap": match.overlap < _LEAST_OVERLAP,
        }
        return [flag for flag, found in raised.items() if found]
