"""A table inside a zip, bzip2 or xz file."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from radiosel.io.text import MOST_BYTES, too_many_bytes, whole
from radiosel.messages import InputError, examples, note

_STREAMS = {rb"\x1f\x8b": gzip.open, rb"BZh\d1AY": bz2.open, rb"\xfd7zXZ": lzma.open}
_PACKAGING = re.compile(r"__MACOSX/.*|(.*/)?(\.[^/]*|(readme|licen[cs]e|manifest)[^/]*|)", re.IGNORECASE)
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def _inflated(path: Path, opener: Callable[[], Any]) -> bytes:
    """Measured first, so that a file past the limit is never held."""
    size = 0
    with opener() as file:
        while chunk := file.read(2**22):
            if (size := size + len(chunk)) > MOST_BYTES:
                raise too_many_bytes(path)
    with opener() as file:
        return whole(file)


def _unzipped(path: Path, content: bytes) -> bytes:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if any(name.startswith("xl/") for name in archive.namelist()):
        return content
    if {"mimetype", "content.xml"} <= set(archive.namelist()):
        raise InputError(
            f"{path}: this is an OpenDocument file, which radiosel cannot read. Save it as .xlsx or as text."
        )
    members = [member for member in archive.infolist() if not _PACKAGING.fullmatch(member.filename)]
    if len(members) != 1:
        raise InputError(
            f"{path}: this is a zip archive of {len(members)} files ({examples(each.filename for each in members)}). "
            "Unpack it, and give the path of the table itself."
        )
    if members[0].file_size > MOST_BYTES:
        raise too_many_bytes(path)
    note(f"{path}: this is a zip archive, from which {members[0].filename} was read.")
    return _inflated(path, lambda: archive.open(members[0]))


def unpacked(path: Path, content: bytes) -> bytes:
    try:
        if content.startswith(b"PK\x03\x04"):
            content = _unzipped(path, content)
        opener: Any = next((opener for start, opener in _STREAMS.items() if re.match(start, content)), None)
        return _inflated(path, lambda: opener(io.BytesIO(content))) if opener else content
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{path}: the archive is truncated, damaged or encrypted ({error}). Copy or download it again."
        ) from None
