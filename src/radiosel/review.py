"""What a user must be told about a cohort and its selection, in the workflow and the Python API alike."""

from radiosel.analysis import Prepared, Selected
from radiosel.messages import InputError, counted, examples, note, warn
from radiosel.selection.independence import ALARM_LEVEL, ResidualAssociation, residual_association


def review(prepared: Prepared, selected: Selected) -> ResidualAssociation | None:
    """Reports merged and dropped pathways and an empty selection, and tests the two-stage model's assumption."""
    design, phenotypes, first = prepared.data.design, prepared.data.phenotypes, prepared.first
    if design.aliases:
        merged = (f"{alias} as {name}" for alias, name in design.aliases.items())
        note(
            f"Merged {counted(len(design.aliases), 'pathway')} with another of the same scores: {examples(merged, 3)}."
        )
    if design.constant:
        note(f"Left out {counted(len(design.constant), 'pathway')} that do not vary: {examples(design.constant)}.")
    if not first.multiplicity.any():
        warn("No pathway is associated with imaging at this selection.imaging_penalty, so none could be selected.")
    elif not len(selected.selection.active):
        warn("No pathway was selected for the outcome at this selection.outcome_penalty.")
    if phenotypes is None or first.chosen is None:
        return None
    if not phenotypes.values.std(axis=0).any():
        raise InputError("No imaging phenotype varies between subjects. Check the phenotypes.")
    association = residual_association(design, prepared.working.outcome, phenotypes.values, first.chosen)
    if association.p_value <= ALARM_LEVEL:
        warn(
            f"Imaging seems prognostic beyond the pathways: {phenotypes.names[association.phenotype]} keeps a "
            f"correlation of {association.correlation:.2f} with the outcome (p = {association.p_value:.3f}, allowing "
            "for all phenotypes). The intervals assume that imaging and outcome are independent given the pathways, "
            "and cover too rarely if they are not. The direct model (leave imaging out) does not need this assumption, "
            "and selection.imaging_components adjusts for imaging."
        )
    return association
