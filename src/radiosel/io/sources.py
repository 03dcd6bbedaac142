"""All the files behind one that a config or a sample sheet names, so that a change to any of them is noticed."""

import os

from radiosel.io.images.companions import files_behind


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
    return [path, *files_behind(path)]
