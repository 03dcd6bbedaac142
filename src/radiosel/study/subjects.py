"""Matches subjects across inputs by name, never by position."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from radiosel.io.names import is_primary, patient_key, spelling
from radiosel.messages import InputError, counted, examples, note
from radiosel.reasons import Cause, Reason


@dataclass(frozen=True)
class Matching:
    pairs: dict[str, str]  # wanted name -> offered name
    passed_over: dict[str, Reason]  # offered name -> why it was not used, though its patient is wanted


def match(wanted: Iterable[str], offered: Iterable[str], source: object) -> Matching:
    """Exact names first. The rest are paired only where their spelling leaves one on each side."""
    wanted, offered = set(wanted), set(offered)
    pairs = {name: name for name in wanted & offered}
    patients = {patient_key(name) for name in wanted}
    passed_over = {
        name: Reason(Cause.NOT_PRIMARY, (str(source),))
        for name in offered - wanted
        if not is_primary(name) and patient_key(name) in patients
    }
    ambiguous = []
    for key in (spelling, patient_key):
        groups: dict[str, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
        for side, names in enumerate((wanted - pairs.keys(), offered - set(pairs.values()))):
            for name in sorted(names):
                if key is spelling or is_primary(name):
                    groups[key(name)][side].append(name)
        for left, right in groups.values():
            if len(left) == len(right) == 1:
                pairs[left[0]] = right[0]
                passed_over.pop(right[0], None)
            elif left and right and key is patient_key:
                ambiguous.append(
                    f"{source}: {examples(left)} could be matched with {examples(right)}. Keep one sample a subject, "
                    "or name the right one in the sample sheet's genomic_id column."
                )
    if ambiguous:
        raise InputError(*ambiguous)
    if repaired := sorted(f"{right} as {left}" for left, right in pairs.items() if left != right):
        note(f"{source}: matched {counted(len(repaired), 'subject')} spelt differently: {examples(repaired, 3)}.")
    return Matching(pairs, passed_over)


def require_overlap(wanted: Iterable[str], offered: Iterable[str], matching: Matching, source: object) -> None:
    if not matching.pairs:
        raise InputError(
            f"{source}: shares no subject with the other inputs. It has {examples(sorted(offered), 3)}; they have "
            f"{examples(sorted(wanted), 3)}. Use the same names, or add a genomic_id column to the sample sheet."
        )
