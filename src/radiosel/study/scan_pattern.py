"""Makes a sample sheet from a folder of any layout, by the user's pattern for each column."""

import os
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from radiosel.messages import InputError, examples
from radiosel.study.sample_sheet import BRAIN_MASK, MASK, REGION, Scans, is_mask
from radiosel.study.scan_folder import Found
from radiosel.study.scan_names import image_files

_SUBJECT = "{subject}"


def _parsed(given: str) -> tuple[str, re.Pattern[str]]:
    column, _, pattern = (part.strip() for part in given.partition("="))
    if not column or _SUBJECT not in pattern:
        raise InputError(
            f"--pattern {given}: a pattern needs a column name and {_SUBJECT}, as in 'T1={_SUBJECT}/*_t1.nii.gz'."
        )
    text = re.escape(os.path.normpath(pattern)).replace(r"\*\*/", "(?:.*/)?").replace(r"\*", "[^/]*")
    text = text.replace(re.escape(_SUBJECT), "(?P<subject>[^/]+?)", 1).replace(re.escape(_SUBJECT), "(?P=subject)")
    role = column.lower() if column.lower() in (MASK, BRAIN_MASK) else column
    return REGION + role if role.lower().startswith("mask_") else role, re.compile(text)


def scan_by_pattern(folder: Path, patterns: Sequence[str]) -> Found:
    """Each is COLUMN=PATH, relative to the folder. Of a column's patterns, a subject gets the first that fits."""
    parsed = [_parsed(given) for given in patterns]
    roles = list(dict.fromkeys(role for role, _ in parsed))
    sequences = [role for role in roles if not is_mask(role) and role != BRAIN_MASK]
    if not sequences or (MASK in roles) == any(role.startswith(REGION) for role in roles):
        raise InputError(
            "The patterns must cover at least one sequence, and either the column mask or a column mask_REGION for "
            "each region. Give a --pattern for each of them."
        )
    paths = image_files(folder)
    series = {path.parent for path in paths}
    files: dict[str, dict[str, str]] = defaultdict(dict)
    for given, (role, pattern) in zip(patterns, parsed, strict=True):
        fitting = defaultdict(list)
        for path in (*paths, *sorted(series - {folder})):
            if match := pattern.fullmatch(path.relative_to(folder).as_posix()):
                fitting[match["subject"]].append(str(path))
        if not fitting:
            held = examples((path.relative_to(folder) for path in paths), 3)
            raise InputError(
                f"--pattern {given}: the pattern matches no file in {folder}, which contains {held}. Correct the "
                "pattern."
            )
        for subject, own in fitting.items():
            if len(own) > 1:
                raise InputError(
                    f"--pattern {given}: the pattern matches several files for {subject}: {examples(own, 3)}. Make it "
                    "more specific."
                )
            files[subject].setdefault(role, own[0])
    scans = []
    for subject, found in sorted(files.items()):
        lacking = (*(role for role in sequences if role not in found), *(() if any(map(is_mask, found)) else (MASK,)))
        scans.append(Scans(subject, {role: found[role] for role in roles if role in found}, "", lacking))
    if not any(each.has_imaging for each in scans):
        raise InputError(
            f"{folder}: with these patterns, no patient has both an image and a mask. The IDs found are "
            f"{examples(files)}. Make sure that {_SUBJECT} stands for the same text in every pattern."
        )
    return Found(sequences, scans)
