"""What a user must be told about a cohort and its selection, in the workflow and the Python API alike."""

from collections.abc import Sequence

from radiosel.arrays import Array
from radiosel.messages import InputError, counted, examples, note, warn
from radiosel.selection.independence import ALARM_LEVEL, ResidualAssociation, residual_association
from radiosel.selection.stages import TwoStages


def review(stages: TwoStages, phenotypes: Array | None, phenotype_names: Sequence[str]) -> ResidualAssociation | None:
    """Reports merged and dropped pathways and an empty selection, and tests the two-stage model's assumption."""
    design = stages.design
    if design.aliases:
        merged = (f"{alias} as {name}" for alias, name in design.aliases.items())
        note(
            f"Merged {counted(len(design.aliases), 'pathway')} with another of the same scores: {examples(merged, 3)}."
        )
    if design.constant:
        note(f"Left out {counted(len(design.constant), 'pathway')} that do not vary: {examples(design.constant)}.")
    if not stages.multiplicity.any():
        warn("No pathway is associated with imaging at this selection.imaging_penalty, so none could be selected.")
    elif not len(stages.selection.active):
        warn("No pathway was selected for the outcome at this selection.outcome_penalty.")
    if phenotypes is None or stages.chosen is None:
        return None
    if not phenotypes.std(axis=0).any():
        raise InputError("No imaging phenotype varies between subjects. Check the phenotypes.")
    association = residual_association(design, stages.selection.problem.outcome, phenotypes, stages.chosen)
    if association.p_value <= ALARM_LEVEL:
        warn(
            f"Imaging seems prognostic beyond the pathways: {phenotype_names[association.phenotype]} keeps a "
            f"correlation of {association.correlation:.2f} with the outcome (p = {association.p_value:.3f}, allowing "
            "for all phenotypes). The intervals assume that imaging and outcome are independent given the pathways, "
            "and cover too rarely if they are not. The direct model (leave imaging out) does not need this assumption, "
            "and selection.imaging_components adjusts for imaging."
        )
    return association
