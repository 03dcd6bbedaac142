"""What a user must be told about a cohort and its selection, in the workflow and the Python API alike."""

from dataclasses import dataclass

import numpy as np

from radiosel.analysis import Prepared, Selected
from radiosel.messages import InputError, counted, examples, note, warn
from radiosel.selection.independence import ALARM_LEVEL, ResidualAssociation, residual_association
from radiosel.selection.screening import Links

HARMLESS_SHARE = 0.15  # of stage two's subjects; docs/validity.md has the coverage on either side of it
_FEWEST_DEGREES = 3
_HARSH_PENALTY = 5


@dataclass(frozen=True)
class Alarm:
    association: ResidualAssociation
    imaged_share: float

    @property
    def raised(self) -> bool:
        return self.association.p_value <= ALARM_LEVEL and self.imaged_share > HARMLESS_SHARE


def prognostic_imaging(prepared: Prepared) -> Alarm | None:
    """Tests the two-stage model's assumption in those who serve in both stages. Without any, none is needed."""
    imaging, links = prepared.data.imaging, prepared.first.links
    if not imaging or not links or len(imaging.shared) < imaging.design.adjustment.shape[1] + _FEWEST_DEGREES:
        return None
    design, outcome = imaging.design.among(imaging.shared), prepared.working.residuals
    share = len(imaging.shared) / len(outcome)
    if design is not prepared.data.design:
        outcome = design.residualize(outcome[imaging.shared_in_second])
        positions = design.positions_of(imaging.design.names)[links.pathways]
        links = Links(links.phenotypes[kept := positions >= 0], positions[kept], links.coefficients[kept])
    return Alarm(residual_association(design, outcome, imaging.filled[imaging.shared], links), share)


def _tell_of(alarm: Alarm, phenotype: str) -> None:
    seen = (
        f"Imaging seems prognostic beyond the pathways: after adjustment for them, {phenotype} has a correlation of "
        f"{alarm.association.correlation:.2f} with the outcome (p = {alarm.association.p_value:.3f}, corrected for all "
        "phenotypes)."
    )
    if not alarm.raised:
        note(
            f"{seen} Only {alarm.imaged_share:.0%} of the patients have imaging, which is too few to affect the "
            "intervals."
        )
        return
    other = "selection.imaging_components adjusts for imaging (with `cohort: complete`)"
    if alarm.imaged_share < 1:
        other = "nor does `cohort: separate`, which analyses the outcome only in the patients without imaging"
    warn(
        f"{seen} The post-selection intervals assume that it is not, and may be too narrow; the other results are not "
        f"affected. The direct model (a run without imaging) does not need this assumption, and {other}."
    )


def _review_penalties(prepared: Prepared) -> None:
    problem, settings = prepared.problem, prepared.settings
    if settings.multiplicity != "count" or prepared.first.multiplicity.max() <= _HARSH_PENALTY:
        return
    ratio = np.median(problem.penalties) / (settings.outcome_penalty * problem.sigma * problem.candidates.noise_level)
    if ratio > _HARSH_PENALTY:
        warn(
            f"One pathway was chosen by {prepared.first.multiplicity.max()} phenotypes, many of them probably "
            f"near-copies. That makes a typical candidate's penalty {ratio:.0f} times the unweighted one, so it can "
            "hardly be selected. Set `selection.multiplicity: effective`, which counts near-copies once."
        )


def review(prepared: Prepared, selected: Selected) -> ResidualAssociation | None:
    """Reports merged and dropped pathways and an empty selection, and tests the two-stage model's assumption."""
    design, first = prepared.data.design, prepared.first
    if design.aliases:
        merged = (f"{alias} into {name}" for alias, name in design.aliases.items())
        note(
            f"Merged {counted(len(design.aliases), 'pathway')} into another with identical scores: "
            f"{examples(merged, 3)}."
        )
    if design.constant:
        note(
            f"Left out {counted(len(design.constant), 'pathway')} whose scores do not vary: "
            f"{examples(design.constant)}."
        )
    if not first.multiplicity.any():
        warn(
            "No pathway passed the imaging screen, so none could be tested for an independent effect. The screen's "
            "strictness is set by selection.imaging_penalty."
        )
    elif not len(selected.selection.active):
        warn(
            "No pathway was selected by the primary randomization, so there are no posterior intervals. The "
            "selection's strictness is set by selection.outcome_penalty."
        )
    prepared.working.review(selected.positions)
    if not (imaging := prepared.data.imaging):
        return None
    if not imaging.filled.std(axis=0).any():
        raise InputError("No imaging phenotype varies between patients. Check the phenotypes.")
    _review_penalties(prepared)
    alarm = prognostic_imaging(prepared)
    if alarm and alarm.association.p_value <= ALARM_LEVEL:
        _tell_of(alarm, imaging.phenotypes.names[alarm.association.phenotype])
    return alarm.association if alarm else None
