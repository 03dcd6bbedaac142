"""What an image file's path says of it: whose it is, and whether it is a sequence or a mask."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from radiosel.io.images.manifest import channel_names, manifest_of
from radiosel.io.images.outlines import is_dicom
from radiosel.study.patients import VISIT_FOLDER
from radiosel.study.sample_sheet import BRAIN_MASK, IMAGE_ENDING, MASK
from radiosel.study.vocabulary import SEQUENCE_NAMES, sequence_meant

_SUBJECT = re.compile(
    r"sub-[a-z0-9]+(_ses-[a-z0-9]+)?|TCGA-\w\w-[a-z0-9]{4}|UPENN-GBM-\d+_\d+|BraTS-[a-z]+-\d+-\d+"
    r"|BraTS\d\d_[a-z]+_\d{3}(?=_(t1|t2|flair|seg))|BraTS2021_\d+|BraTS1\d_[a-z0-9]+_[a-z0-9]+_\d"
    r"|brats_(tcia|2013)_pat\d+_\d+|UCSF-PDGM-\d+(_FU\d+d)?|EGD-\d+|Patient-\d+_week-\d+(-\d+)?|RHUH-\d+_\d+",
    re.IGNORECASE,
)
_DATE = re.compile(r"\d{4}\.\d\d\.\d\d")
# What pipelines append to a name.
STRIPPED, REGISTERED = r"bet|brain|ss|skull_?strip(ped)?|stripped", r"reg(t1)?|registered|(to_|r)?sri"
_STEPS = rf"([_-]({STRIPPED}|{REGISTERED}|r2s|lps|n4|bias))*"
_ROLES = {
    BRAIN_MASK: r"desc-brain_mask|brain_?mask",
    MASK: r"seg|segm|segmentation|dseg|mask|labels?|glistrboost(_manuallycorrected)?|automated_approx_segm"
    r"|(brain)?tumou?r(mask|seg)?|(lesion|tumou?r)[_-]roi|lesion|(?<=\.[OX]\.)OT|(?<=\.XX\.)OT",
    **SEQUENCE_NAMES,
}
_DRAWN_ON = re.compile(
    rf"(^|[_ .-])((tumou?r|lesion|seg|mask|roi)[_-](on|in)|seg|mask|roi)[_-]({'|'.join(SEQUENCE_NAMES.values())})$",
    re.I,
)
_TUMOUR = re.compile(r"tumou?r|lesion|glioma", re.IGNORECASE)
_NORMAL = re.compile(
    r"(^|[_-])(bet|ss|\w*strip(ped)?|brain|skull|head|parenchyma|tissues?|wm|gm|csf|fast|aseg|aparc\w*|ventricles?)"
    r"([_-]|$)",
    re.IGNORECASE,
)
_RUNNING_NUMBER = re.compile(r"(?<=[a-zA-Z\d])\.\d+$(?<!\.\d\d\.\d\d)")  # as BraTS had until 2016; no date's end
_DERIVED = re.compile(
    r"seg\w*|mask|labels?|roi|map|warp|field|sub|star|t2\*|swi|gre|loc\w*|scout|survey|mpr|reformat|perf\w*|dsc|dce"
)


@dataclass(frozen=True)
class Named:
    path: Path
    subject: str  # with the visit, where the name has one
    role: str  # empty if it is not recognized
    kind: str  # what is left of its name without its subject and date: the same for all files of one kind
    guessed: bool = False  # the role stands somewhere in the name, and not at its end


def image_files(folder: Path) -> list[Path]:
    paths = (Path(top, name) for top, _, names in os.walk(folder, followlinks=True) for name in names)
    return sorted(path for path in paths if not path.name.startswith("."))


def _stems(paths: Sequence[Path], folder: Path) -> dict[Path, str]:
    """The name of each image file and DICOM series, without its ending or running number."""
    stems, others = {}, defaultdict(list)
    for path in paths:
        if IMAGE_ENDING.search(path.name):
            stems[path] = _RUNNING_NUMBER.sub("", IMAGE_ENDING.sub("", path.name))
        elif path.parent != folder:
            others[path.parent].append(path)
    return stems | {top: top.name for top, own in others.items() if len(own) > 1 and is_dicom(own[len(own) // 2])}


def _protocol_role(name: str) -> str:
    """The sequence in a scanner's name for a series, such as 5_t1_mprage_sag_post or AX T2 FLAIR."""
    words = {word.casefold() for word in re.findall(r"\+C\b|[a-zA-Z0-9*]+", name)}
    if any(_DERIVED.fullmatch(word) for word in words) or _TUMOUR.search(name):
        return ""
    if words & {"t1", "t1w", "mprage", "spgr", "fspgr", "bravo"}:  # which a T1 FLAIR is too
        return (
            "T1Gd" if words & {"post", "gd", "gad", "ce", "c", "+c", "km", "contrast"} and "pre" not in words else "T1"
        )
    if words & {"flair", "tirm"} or words >= {"dark", "fluid"}:
        return "FLAIR"
    return next((kind for word in sorted(words) if (kind := sequence_meant(word)) in ("T1Gd", "T2")), "")


def _role(kind: str) -> tuple[str, str]:
    """The role, and what stands before its name."""
    if (found := _DRAWN_ON.search(kind)) and (_TUMOUR.search(kind) or not _NORMAL.search(kind)):
        return MASK, kind[: found.start()]
    for role, names in _ROLES.items():
        if found := re.search(rf"(^|[_ .-])({names}){_STEPS}$", kind, re.IGNORECASE):
            if role == MASK and _NORMAL.search(kind) and not _TUMOUR.search(kind):
                return "", ""
            return role, kind[: found.start()]
    return MASK if re.match(r"seg[_-]", kind) and not _NORMAL.search(kind) else "", ""


def _in_dataset(path: Path, stem: str) -> list[Named]:
    """The Decathlon stacks a subject's sequences in one file, and nnU-Net numbers a file each."""
    if path.parent.name.endswith("Ts") and not (path.parent.parent / "labelsTs").is_dir():
        return []  # the test cases, which come without masks
    if path.parent.name.startswith("labels"):
        return [Named(path, stem, MASK, "labels")]
    channels = channel_names(path)
    numbered = re.fullmatch(r"(.+)_(0\d{3})", stem)
    if numbered and int(numbered[2]) in channels and not any(path.parent.parent.glob(f"labels*/{stem}.*")):
        stem, channels = numbered[1], {0: channels[int(numbered[2])]}
    return [Named(path, stem, sequence_meant(name), name) for name in channels.values()]


def _known_subject(path: Path, stem: str, folder: Path) -> str:
    if named := _SUBJECT.search(stem):
        date = _DATE.search(stem) if named[0].upper().startswith("TCGA") else None
        return f"{named[0]}_{date[0]}" if date else named[0]
    # A name may span two folders, as in Patient-001/week-000 and sub-01/ses-pre.
    above = path.parent.relative_to(folder.parent).parts
    if not re.search(r"brats_(tcia|2013)_pat\d|EGD-\d|Patient-\d+/week-|sub-\w+/ses-|UCSF-PDGM-\d", "/".join(above)):
        return ""
    return max((each[0] for each in _SUBJECT.finditer("_".join(above))), key=len, default="")


def _in_visit_folders(stems: dict[Path, str], folder: Path) -> dict[Path, str]:
    """PATIENT/VISIT, where each numbered patient's folder holds one for each visit, and no number stands below that."""
    subjects = {}
    for path, stem in stems.items():
        parts = path.parent.relative_to(folder).parts
        for depth, (patient, visit) in enumerate(pairwise(parts)):
            if VISIT_FOLDER.fullmatch(visit) and re.search(r"\d", patient):
                role, start = _role(stem)
                below = "/".join((*parts[depth + 2 :], start)).replace(patient, "").replace(visit, "")
                if role in SEQUENCE_NAMES and re.search(r"\d", re.sub(r"(?i)(?<![a-z])t[12]", "", below)):
                    return {}  # they are sites or batches
                subjects[path] = f"{patient}/{visit}"
    return subjects


def _holds_several(parent: Path, starts: Collection[str], masks: Mapping[Path, str]) -> bool:
    """Whether the starts of the names in a folder are subjects. They are not in p1/p1_a_t1 and p1/p1_b_t1."""
    if len(starts) < 2 or (re.search(r"\d", parent.name) and all(parent.name in start for start in starts)):
        return False
    # Nor are they in p1/ax_t1, p1/sag_t1 and p1/seg, whose mask is named after neither.
    own = [stem for path, stem in masks.items() if path.parent == parent]
    return not own or any(start in stem for stem in own for start in starts)


def _subjects_by_place(stems: dict[Path, str]) -> dict[Path, str]:
    """The folder's name; or in a folder that holds one sequence for several subjects, the start of the file's."""
    starts: dict[tuple[Path, str], set[str]] = defaultdict(set)
    parsed = {path: _role(stem) for path, stem in stems.items()}
    parsed |= {path: (_protocol_role(stems[path]), "") for path, (role, _) in parsed.items() if not role}
    for path, (role, start) in parsed.items():
        if role in SEQUENCE_NAMES and start:
            starts[path.parent, role].add(start)
    masks = {path: stems[path] for path, (role, _) in parsed.items() if role == MASK}
    flat = {parent for (parent, _), own in starts.items() if _holds_several(parent, own, masks)}
    # Nor can it be a folder that has its name in every subject's, as in p1/output and p2/output.
    folders = {path.parent for path, (role, _) in parsed.items() if role in SEQUENCE_NAMES} - flat
    levels = range(min((len(folder.parts) for folder in folders), default=0))
    up = next((n for n in levels if len({folder.parts[-1 - n] for folder in folders}) > 1), 0)
    subjects = {
        path: (start or path.parent.name) if path.parent in flat else path.parts[-2 - up]
        for path, (role, start) in parsed.items()
        if role in SEQUENCE_NAMES
    }
    known = set(subjects.values())
    for path, stem in stems.items():
        if path not in subjects:
            starting = (stem[: end.start()] for end in reversed(list(re.finditer(r"[_ .-]|$", stem))))
            fitting = (name for name in (*starting, *path.parent.parts[:-3:-1]) if name in known)
            fallback = parsed[path][1] if path.parent in flat and parsed[path][1] else path.parent.name
            subjects[path] = path.parts[-2 - up] if path.parent in folders else next(fitting, fallback)
    return subjects


def _place(path: Path, stem: str, siblings: int) -> Path:
    """Where the file would lie, but for a folder that holds just this series and is named after it."""
    name = _RUNNING_NUMBER.sub("", path.parent.name)
    own_folder = siblings == 1 and (_role(name)[0] or _protocol_role(name)) and _role(name)[0] == _role(stem)[0]
    return path.parent.with_name(f"{path.parent.name}{path.name}") if own_folder else path


def _subjects(stems: dict[Path, str], folder: Path) -> dict[Path, str]:
    subjects = {path: _known_subject(path, stem, folder) for path, stem in stems.items()}
    beside = defaultdict(set)
    for path in filter(subjects.get, stems):
        beside[path.parent].add(subjects[path])
    # In one subject's folder, not every file need repeat the name, or all of it.
    for path, subject in subjects.items():
        whole = {name for name in beside[path.parent] if name.casefold().startswith(subject.casefold())}
        longest = max(sorted(whole), key=len, default="")
        if path.parent != folder and whole and all(longest.casefold().startswith(name.casefold()) for name in whole):
            subjects[path] = longest if len(whole) == len(beside[path.parent]) or not subject else subject
    subjects |= _in_visit_folders({path: stem for path, stem in stems.items() if not subjects[path]}, folder)
    siblings = Counter(path.parent for path in stems)
    places = {path: _place(path, stem, siblings[path.parent]) for path, stem in stems.items() if not subjects[path]}
    found = _subjects_by_place({place: stems[path] for path, place in places.items()})
    return subjects | {path: found[place] for path, place in places.items()}


def read_names(paths: Sequence[Path], folder: Path) -> list[Named]:
    stems = _stems(paths, folder)
    named = [each for path, stem in stems.items() if manifest_of(path) for each in _in_dataset(path, stem)]
    stems = {path: stem for path, stem in stems.items() if not manifest_of(path)}
    subjects = _subjects(stems, folder)
    for path, stem in stems.items():
        patient, _, visit = subjects[path].partition("/")
        own = re.escape(_DATE.sub("", patient).rstrip("_")) + f"([_ .-]{re.escape(visit)})?" * bool(visit)
        kind = _DATE.sub(
            "", re.sub(rf"(?<![a-zA-Z0-9]){own}(?![a-zA-Z0-9])|^{own}(?<=\d)(?=[a-zA-Z])", "", stem)
        ).strip("_-. ")
        role = _role(kind)[0]
        guess = "" if role or _role(stem)[0] else _protocol_role(kind)
        if "DeepBraTumIA-segmentation/native" in path.as_posix():
            role = ""  # LUMIERE's masks on each sequence's own grid
        elif not role and (
            path.name.lower().endswith(".seg.nrrd") or not kind and _role(path.parent.name[:-1])[0] == MASK
        ):
            role = MASK  # Slicer's, or masks/p1.nii.gz
        named.append(Named(path, subjects[path], role or guess, kind or path.parent.name, bool(guess and not role)))
    return named
