"""All the files behind one that a config or a sample sheet names, so that a change to any of them is noticed."""

import os
from contextlib import suppress
from pathlib import Path

from radiosel.io.gdc_sheet import is_sheet, samples_of
from radiosel.io.images.companions import files_behind
from radiosel.messages import InputError, collect


def files_of(path: str) -> list[str]:
    """The file or folder itself first. A folder's own checksum covers the files that lie directly in it."""
    if os.path.isdir(path):
        nested = (
            os.path.join(top, name)
            for top, _, names in os.walk(path, followlinks=True)
            if top != path
            for name in names
        )
        return [path, *sorted(nested)]
    if is_sheet(path):
        with suppress(InputError), collect():  # the check reports what is wrong with it
            return [path, *(str(sample.file) for sample in samples_of(Path(path)) if sample.file.is_file())]
    return [path, *files_behind(path)]
