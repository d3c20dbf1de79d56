"""The one place where a user's file becomes text, and text becomes numbers."""

import codecs
import csv
import gzip
import io
import math
import os
import re
import zlib
from collections.abc import Generator
from pathlib import Path
from typing import TypeAlias

from thrustarc.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

MB = 1_000_000
_BLOCK = MB
"""Characters read at a time, so that a large catalogue is never in memory whole."""
_MOST_INFLATION = 100
"""Tables of numbers shrink to about a fifth in gzip. What shrinks this much is padding."""
_MOST_JSON_VALUES = 12_000_000
_MOST_JSON_CONTAINERS = 2_500_000
"""With this many of each, as a genuine file of 200 MB may have, Python needs about 1 GB."""
_ALWAYS_UNPACKED = 10 * MB
"""A file may unpack to this size however small it is, since so little does no harm."""
_ENCODING_SAMPLE = 65_536
"""Bytes from which the encoding is told, which is enough to reach past any header."""
_UTF16_ZEROS = 0.4
"""Text is UTF-16 if this fraction of its bytes are zeros in alternate places. Latin has half."""
_SHOWN = 40
"""The most characters of a bad number that a message quotes, to keep it to a line."""
_GZIP = b"\x1f\x8b"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # It starts as UTF-16's does, so it goes first.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TYPOGRAPHY = {
    "\N{NO-BREAK SPACE}": " ",
    "\N{NARROW NO-BREAK SPACE}": " ",
    "\N{THIN SPACE}": " ",
    "\N{MINUS SIGN}": "-",
    "\N{ZERO WIDTH SPACE}": "",
    "\N{BYTE ORDER MARK}": "",
}
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(E[-+]?\d+)?", re.IGNORECASE)


def existing_file(path: PathLike) -> Path:
    """The path of an ordinary file that can be read and is not empty."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the path of a file, not {type(path).__name__}.")
    try:
        file = Path(path).expanduser()
        if file.exists() and not file.is_file():
            raise InputError(f"{path} is a folder or a device. Give the path of a file.")
        if not first_bytes(file, 1):
            raise InputError(f"{path} is empty. Save or download it again.")
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"{path} cannot be read: {reason}. Check the path.") from None
    return file


def first_bytes(path: Path, count: int) -> bytes:
    """The first `count` bytes of a file, or all of a shorter one."""
    with path.open("rb") as file:
        return file.read(count)


def read_text(path: Path, limit: int) -> str:
    """The whole of `text_blocks`."""
    return "".join(text_blocks(path, limit))


def text_blocks(path: Path, limit: int) -> Generator[str, None, None]:
    """The text in runs of whole lines, whatever its encoding and line ends, gzipped or not.

    `limit` is in bytes, after unpacking.
    """
    too_large = InputError(f"It is over the limit of {limit // MB:,} MB for this kind of file.")
    packed = first_bytes(path, len(_GZIP)) == _GZIP
    if (size := path.stat().st_size) > limit:
        raise too_large
    try:
        with gzip.open(path) if packed else path.open("rb") as raw:
            encoding = _encoding(raw.read(_ENCODING_SAMPLE))
            raw.seek(0)
            text = io.TextIOWrapper(raw, encoding, errors="replace")
            while block := text.read(_BLOCK) + text.readline(_BLOCK):
                if raw.tell() > limit:
                    raise too_large
                if raw.tell() > max(_MOST_INFLATION * size, _ALWAYS_UNPACKED):
                    raise InputError(
                        f"It unpacks to over {_MOST_INFLATION} times its size, which no genuine "
                        "file does. If you trust it, unpack it yourself."
                    )
                yield _plain(block)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"It is damaged or cut short ({error}). Download it again.") from None


def read_json_text(path: Path, limit: int) -> str:
    """As `read_text`, for JSON: once parsed, a short value takes thirty times its bytes."""
    blocks, values, containers = [], 0, 0
    for block in text_blocks(path, limit):
        blocks.append(block)
        values += block.count(",")
        containers += block.count("[") + block.count("{")
        if values > _MOST_JSON_VALUES or containers > _MOST_JSON_CONTAINERS:
            raise InputError("It has more values than any genuine file of its kind.")
    return "".join(blocks)


def cells(line: str, delimiter: str) -> list[str]:
    """The fields of one line, unquoted and trimmed, without the empty ones at its end."""
    try:
        fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"A line cannot be split into cells: {error}.") from None
    fields = [field.strip() for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def number(text: str) -> float:
    """A finite number with a decimal point or comma, in a format that never groups thousands."""
    if _NUMBER.fullmatch(text) and math.isfinite(value := float(text.replace(",", "."))):
        return value
    raise InputError(f"{text[:_SHOWN]!r} is not a number.")


def significant_digits(text: str) -> int:
    """How many digits a number is written with, leaving out leading zeros and the exponent."""
    return len(re.sub(r"\D", "", text.upper().partition("E")[0]).lstrip("0"))


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows by the zero in every other byte of Latin text.
    for first, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[first::2].count(0) > _UTF16_ZEROS * len(start):
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return "cp1252"  # If it is another code page, digits and units still read the same.
    return "utf-8"


def _plain(block: str) -> str:
    if "\0" in block:
        raise InputError("It is not text. Unpack an archive; save a spreadsheet as CSV.")
    if not block.isascii():
        for fancy, plain in _TYPOGRAPHY.items():
            block = block.replace(fancy, plain)
    return block
