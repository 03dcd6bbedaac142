"""Matches subjects across inputs by name, never by position."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from radiosel.io.name_lists import all_names, few_names
from radiosel.io.names import is_barcode, is_normal, is_primary, patient_key, spelling
from radiosel.messages import InputError, counted, examples, note, warn
from radiosel.reasons import Cause, Reason
from radiosel.study.patients import repeated_patients

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905


@dataclass(frozen=True)
class Matching:
    pairs: dict[str, str]  # wanted name -> offered name
    passed_over: dict[str, Reason]  # offered name -> why it was not used, though its patient is wanted


def _number(name: str) -> Decimal | None:
    text = re.sub(r"^X(?=\d)|(?<=\d),(?=\d{3}(,|$))", "", name)
    return Decimal(text) if re.fullmatch(r"\d{1,30}(\.\d+)?([eE][-+]?\d{1,3})?", text) else None


def _day_and_month(name: str) -> tuple[bool, tuple[int, ...]]:
    """Whether a month is spelt out, as in 12-Mar or MARCH12; and the two numbers, which 3-12 has too."""
    if len(parts := re.findall(r"\d+|[a-z]+", name.lower())) != 2:
        return False, ()
    months = (next((k for k, own in enumerate(_MONTHS, 1) if part[2:] and own.startswith(part)), 0) for part in parts)
    numbers = [int(part) if part.isdigit() else month for part, month in zip(parts, months, strict=True)]
    return not "".join(parts).isdigit(), tuple(sorted(numbers)) * all(numbers)


def _changed_by_spreadsheet(wanted: Collection[str], offered: Collection[str]) -> dict[str, str]:
    """007 becomes 7, a long number 1.23457E+11, and 3-12 a date. Only pairs that have no rival are given."""
    rounded = {
        len(n.as_tuple().digits) for name in (*wanted, *offered) if "E+" in name.upper() and (n := _number(name))
    }

    def forms(name: str) -> Iterator[tuple[bool, object]]:
        """Each with whether the name shows that change. Two names match in a form only if one of them does."""
        if (number := _number(name)) is not None:
            yield True, number
            for digits in rounded:
                yield "E+" in name.upper() and len(number.as_tuple().digits) == digits, f"{number:.{digits - 1}E}"
        elif (date := _day_and_month(name))[1]:
            yield date

    by_form = defaultdict(list)
    for name in offered:
        for shown, form in forms(name):
            by_form[form].append((shown, name))
    pairs = {
        (name, other)
        for name in wanted
        for own, form in forms(name)
        for shown, other in by_form[form][:50]
        if own or shown
    }
    left, right = Counter(name for name, _ in pairs), Counter(other for _, other in pairs)
    return {name: other for name, other in pairs if left[name] == right[other] == 1}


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
                    f"{source}: {examples(left)} could be matched with {examples(right)}, which is ambiguous. Keep one "
                    "sample per patient, or name the right one in the sample sheet's genomic_id column."
                )
    if ambiguous:
        raise InputError(*ambiguous)
    pairs |= _changed_by_spreadsheet(wanted - pairs.keys(), offered - set(pairs.values()))
    if repaired := sorted(f"{right} as {left}" for left, right in pairs.items() if left != right):
        note(
            f"{source}: the ID is spelt differently from the other inputs for {counted(len(repaired), 'patient')}. "
            f"These were matched as follows: {examples(repaired, 3)}."
        )
    return Matching(pairs, passed_over)


def surplus_samples(
    samples: Mapping[str, str],
    measured: Collection[str],
    source: object,
    wanted: Collection[str] = (),
    records: Mapping[str, object] | None = None,
) -> dict[str, Reason]:
    """Those to leave out, so that each TCGA patient counts once and by their primary tumour.

    ``samples`` gives each subject's barcode, ``measured`` are the names in the genomics, and ``wanted`` always stay.
    Two samples whose ``records`` are equal are no choice to make, if only one was measured.
    """
    patients = defaultdict(list)
    for subject in sorted(samples):
        if is_barcode(samples[subject]):
            patients[patient_key(samples[subject])].append(subject)
    # A study of metastases, or of normal tissue alone, has no primary tumours to prefer.
    of_primaries = 2 * sum(any(is_primary(samples[s]) for s in own) for own in patients.values()) >= len(patients)
    of_tumours = not all(is_normal(samples[s]) for own in patients.values() for s in own)
    spellings, keys = sorted(map(spelling, measured)), Counter(map(patient_key, filter(is_primary, measured)))
    surplus, ambiguous = dict[str, Reason](), []
    for patient, own in patients.items():
        best = [subject for subject in own if subject in wanted] or [s for s in own if is_primary(samples[s])]
        if not best and (not of_primaries or samples[own[0]] != own[0]):  # a genomic_id is the user's own choice
            best = [subject for subject in own if not (of_tumours and is_normal(samples[subject]))]
        surplus |= {subject: Reason(Cause.NOT_PRIMARY, (str(source),)) for subject in own if subject not in best}
        if len(best) > 1:
            found = [s for s in best if any(name.startswith(spelling(samples[s])) for name in spellings)]
            exact = [subject for subject in found if spelling(samples[subject]) in spellings]
            found = exact or found or best
            alike = records and keys[patient] == 1 and all(records[s] == records[found[0]] for s in found)
            if len(found) > 1 and not alike and (patient in keys or not measured):
                ambiguous.append(examples(found))
            surplus |= {subject: Reason(Cause.SAME_PATIENT, (found[0],)) for subject in best if subject != found[0]}
    if ambiguous:
        raise InputError(
            f"{source}: there is more than one sample for {counted(len(ambiguous), 'patient')}: "
            f"{'; '.join(ambiguous[:30])}. Keep one sample per patient."
        )
    if surplus:
        note(
            f"{source}: {counted(len(surplus), 'sample')} will not be used, so that each patient is represented by one "
            f"primary tumour: {all_names(surplus)}."
        )
    return surplus


def warn_of_visits(subjects: Iterable[str]) -> None:
    if twice := [" and ".join(own) for own in repeated_patients(subjects) if len(set(map(spelling, own))) > 1]:
        warn(
            "Some IDs look like different visits of the same patient, but are analysed as different patients: "
            f"{few_names(twice, 'IDs that look like visits of the same patient')}. If they are visits, keep only one "
            "for each patient."
        )


def require_overlap(wanted: Iterable[str], offered: Iterable[str], matching: Matching, source: object) -> None:
    if not matching.pairs:
        raise InputError(
            f"{source}: this input has no patient in common with the other inputs. It has IDs such as "
            f"{examples(sorted(offered), 3)}, whereas they have {examples(sorted(wanted), 3)}. Use the same IDs in all "
            "inputs, set clinical.subject to the column that contains them, or add a genomic_id column to the sample "
            "sheet."
        )
