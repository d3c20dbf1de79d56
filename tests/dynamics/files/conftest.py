"""The ways in which people save a text file."""

import gzip

import pytest

SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "upper case": lambda text: text.upper().replace("NULL", "null").encode(),
    "lower case": lambda text: text.lower().encode(),
    "typography": lambda text: text.replace(" -", "\N{NO-BREAK SPACE}\N{MINUS SIGN}").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.fixture(params=SAVINGS)
def resave(request):
    """Turns text into the bytes of one way of saving it."""
    return SAVINGS[request.param]


@pytest.fixture
def write(tmp_path):
    """Puts text or bytes in a new file, whose name gives no hint of its format."""

    def write(content):
        path = tmp_path / f"file{len(list(tmp_path.iterdir()))}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
