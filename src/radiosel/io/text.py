"""Reads a user's text file whatever its compression and encoding, within a size limit."""

import codecs
import gzip
import hashlib
import io
import os
import re
import zlib
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path

from radiosel.io.wildcards import files_named, has_wildcard
from radiosel.messages import InputError, note

MOST_BYTES = 2**30
MOST_JSON_BYTES = 2**26
_CHUNK = 2**22
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Almost any bytes decode as Windows-1252. These are a UTF-8 letter, or a word in another script.
_NOT_WESTERN = re.compile(rb"[\xc2\xc3][\x80-\xbf]|[\x80-\x9f\xa1-\xff]{4}|[\x81-\x9f].[\x81-\x9f].[\x81-\x9f]")
GZIP_ERRORS = (EOFError, zlib.error, gzip.BadGzipFile)


def _why_unopened(path: Path, error: OSError) -> str:
    if path.is_dir():
        return "this is a folder, and it contains no file that can be used here. Give the path of the file itself."
    if not isinstance(error, FileNotFoundError):
        return f"the file cannot be opened ({error.strerror}). Check the path and its permissions."
    if has_wildcard(str(path)) and files_named(str(path)) != [str(path)]:
        return "the path contains a wildcard, but this setting takes a single file. Give its full name."
    found = "the pattern matches no file" if has_wildcard(str(path)) else "the file does not exist"
    with suppress(OSError):
        if close := get_close_matches(path.name, os.listdir(path.parent), n=1, cutoff=0.8):
            return f"{found}. Did you mean {path.parent / close[0]}?"
    return f"{found}. Check the path. A relative path starts from {Path.cwd()}."


def open_inflated(path: Path) -> io.BufferedIOBase:
    """The content decides whether a file is compressed, not its name."""
    try:
        with path.open("rb") as file:
            compressed = file.read(2) == b"\x1f\x8b"
    except OSError as error:
        raise InputError(f"{path}: {_why_unopened(path, error)}") from None
    return gzip.open(path) if compressed else path.open("rb")


def inflated_size(path: Path, most: int) -> int:
    """Counts without keeping, and stops just past ``most``."""
    size = 0
    with open_inflated(path) as file:
        try:
            while size <= most and (chunk := file.read(_CHUNK)):
                size += len(chunk)
        except GZIP_ERRORS as error:
            raise InputError(
                f"{path}: the file is truncated or damaged ({error}). Copy or download it again."
            ) from None
    return size


def too_many_bytes(path: Path) -> InputError:
    return InputError(
        f"{path}: the file is larger than {MOST_BYTES >> 20:,} MB uncompressed, which is the limit for a table. Check "
        "that it is the right file, or keep only the study's patients."
    )


def whole(file: io.BufferedIOBase) -> bytes:
    """In pieces, as one call to a decompressor holds the content twice."""
    content = io.BytesIO()
    while chunk := file.read(_CHUNK):
        content.write(chunk)
    return content.getvalue()


def read_bytes(path: Path) -> bytes:
    if inflated_size(path, MOST_BYTES) > MOST_BYTES:
        raise too_many_bytes(path)
    with open_inflated(path) as file:
        return whole(file)


def _decodes(content: bytes, encoding: str) -> bool:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for start in range(0, len(content), _CHUNK):
            decoder.decode(content[start : start + _CHUNK], final=start + _CHUNK >= len(content))
    except UnicodeError:
        return False
    return True


def detect_encoding(content: bytes, path: Path) -> str:
    head = content[:2000]
    marked = [encoding for mark, encoding in _MARKS if head.startswith(mark)]
    if marked:
        candidates = marked[:1]
    elif 0 in head:
        even, odd = head[::2].count(0), head[1::2].count(0)
        wide = max(even, odd) > len(head) / 3 and min(even, odd) < len(head) / 20
        candidates = ["utf-16-be" if even > odd else "utf-16-le"] if wide else []
    elif content.isascii():
        return "ascii"
    else:
        candidates = ["utf-8-sig", "cp1252"]
    for encoding in candidates:
        if _decodes(content, encoding):
            if encoding == "cp1252":
                if odd_text := _NOT_WESTERN.search(content):
                    line = content.count(b"\n", 0, odd_text.start()) + 1
                    raise InputError(
                        f"{path}, line {line}: the text is in a mixed or unknown encoding. Save the file as UTF-8."
                    )
                note(f"{path}: the file is not UTF-8, and was read as Windows-1252.")
            return encoding
    raise InputError(
        f"{path}: the file is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8 text, or as .xlsx."
    )


def opening(content: bytes) -> str:
    """The first few thousand characters, as far as they are ASCII, in any of the encodings and line endings."""
    return content[:8000].replace(b"\0", b"").replace(b"\r", b"\n").decode("ascii", "ignore")


def text_lines(content: bytes, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(content), encoding)


def read_text(path: Path) -> str:
    content = read_bytes(path)
    return text_lines(content, detect_encoding(content, path)).read()


def checksum(path: Path) -> str:
    """SHA-256 of a file, or of a folder's files in name order."""
    digest = hashlib.sha256()
    for part in sorted(filter(Path.is_file, path.iterdir())) if path.is_dir() else [path]:
        with part.open("rb") as file:
            while chunk := file.read(_CHUNK):
                digest.update(chunk)
    return digest.hexdigest()
