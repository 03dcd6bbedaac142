"""Names for the files that a message tells the user to make."""

import hashlib
import re
from pathlib import Path


def copy_name(path: Path, ending: str, *also_from: Path) -> str:
    """Differs for each source, or following two messages would leave one file where two are named."""
    digest = hashlib.sha256(repr([str(each.absolute()) for each in (path, *also_from)]).encode()).hexdigest()[:8]
    stem = re.sub(r"[^A-Za-z0-9]+", "_", path.name.partition(".")[0])[:40].strip("_")
    return f"{stem or 'copy'}_{digest}{ending}"
