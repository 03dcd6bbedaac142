"""The dataset.json of the Medical Segmentation Decathlon and nnU-Net, which names channels and labels."""

import json
import re
from pathlib import Path
from typing import Any

from radiosel.io.images.image import Segment
from radiosel.io.text import MOST_JSON_BYTES, inflated_size, read_text
from radiosel.messages import InputError


def manifest_of(path: Path) -> Path | None:
    manifest = path.parent.parent / "dataset.json"
    return manifest if re.fullmatch(r"(images|labels)T[rs]", path.parent.name) and manifest.is_file() else None


def _entries(path: Path, *keys: str) -> dict[str, Any]:
    if not (manifest := manifest_of(path)):
        return {}
    if inflated_size(manifest, MOST_JSON_BYTES) > MOST_JSON_BYTES:
        raise InputError(
            f"{manifest}: the file is larger than {MOST_JSON_BYTES >> 20} MB, which is the limit for JSON. Keep only "
            "its channels and labels."
        )
    try:
        content = json.loads(read_text(manifest))
        return next((dict(content[key]) for key in keys if key in content), {})
    except (ValueError, TypeError, RecursionError) as error:
        raise InputError(f"{manifest}: the file is not readable JSON ({error}). Copy or download it again.") from None


def channel_names(path: Path) -> dict[int, str]:
    return {int(key): str(name) for key, name in _entries(path, "channel_names", "modality").items() if key.isdecimal()}


def label_names(path: Path) -> list[Segment]:
    """The Decathlon gives number: name, and nnU-Net 2 name: number. A name for several numbers names none."""
    entries = _entries(path, "labels")
    if any(isinstance(value, list | dict) for value in entries.values()):
        return []
    pairs = ((str(value), key) if key.isdecimal() else (key, str(value)) for key, value in entries.items())
    return [Segment(name, 0, int(number)) for name, number in pairs if number.isdecimal() and int(number)]
