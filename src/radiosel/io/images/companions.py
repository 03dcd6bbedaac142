"""The files that hold an image's voxels, or name its volumes and labels, beside the one that the user names."""

import os
import re
from pathlib import Path

from radiosel.io.images.manifest import manifest_of

_DATA_FILE = re.compile(rb"^[ \t]*(?:data ?file[ \t]*:|ElementDataFile[ \t]*=)[ \t]*(.*?)[ \t\r]*$", re.I | re.M)
_NUMBERED = re.compile(r"(.*)%\d*[di](\S*)(\s+-?\d+)*")
_PAIR = re.compile(r"(.*)\.(hdr|img)(\.gz)?", re.I)
_HEADER_BYTES = 2**22


def _named_in(header: Path) -> list[Path]:
    with header.open("rb") as file:
        text = file.read(_HEADER_BYTES)
    if text.startswith(b"NRRD"):
        text = re.split(rb"\r?\n\r?\n", text, maxsplit=1)[0]
    if not (found := _DATA_FILE.search(text)) or (name := os.fsdecode(found[1])).upper() == "LOCAL":
        return []
    if re.fullmatch(r"LIST(\s+\dD?)?", name):
        return [header.parent / os.fsdecode(line.strip()) for line in text[found.end() :].splitlines() if line.strip()]
    if numbered := _NUMBERED.fullmatch(name):
        start = header.parent / f"{numbered[1]}0"
        series = re.compile(rf"{re.escape(start.name[:-1])} *-?\d+{re.escape(numbered[2])}")
        return sorted(path for path in start.parent.iterdir() if series.fullmatch(path.name))
    # MetaImage also looks for a compressed file beside the name that it is given.
    return [header.parent / f"{name}{ending}" for ending in ("", ".gz", ".Z")]


def data_files(path: str) -> list[str]:
    others = []
    try:
        if pair := _PAIR.fullmatch(path):
            endings = (f".{kind}{packed}" for kind in ("hdr", "img", "HDR", "IMG") for packed in ("", ".gz", ".GZ"))
            others = [Path(pair[1] + ending) for ending in endings]
        elif path.lower().endswith((".nhdr", ".nrrd", ".mhd", ".mha")):
            others = _named_in(Path(path))
    except OSError:
        pass  # the input check says what is wrong with it
    return [str(other) for other in others if other != Path(path) and os.path.isfile(other)]


def files_behind(path: str) -> list[str]:
    return [*data_files(path), *([str(manifest)] if (manifest := manifest_of(Path(path))) else [])]
