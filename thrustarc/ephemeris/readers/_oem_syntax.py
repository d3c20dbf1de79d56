"""The two notations of an Orbit Ephemeris Message: keyword-value (KVN) and XML."""

import re
from dataclasses import dataclass, field
from xml.parsers import expat

from thrustarc.ephemeris._table import MAX_ROWS, check_length
from thrustarc.errors import InputError

_FIELDS = ("EPOCH", "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
_WITH_ACCELERATION = len(_FIELDS) + 3
_OTHER_MESSAGE = r"CCSDS_(?!OEM)([A-Z]{3})_VERS"


@dataclass
class OemSegment:
    """Metadata by keyword, and the texts of each row's date and six-vector, with its line."""

    line: int
    metadata: dict[str, str] = field(default_factory=dict)
    rows: list[list[str]] = field(default_factory=list)
    places: list[int] = field(default_factory=list)

    @property
    def place(self) -> str:
        return f"the segment from line {self.line}"

    def field(self, keyword: str) -> str:
        if value := self.metadata.get(keyword):
            return value
        raise InputError(f"it has no {keyword}, which the standard requires. Add it.")

    def declare(self, keyword: str, value: str) -> None:
        # The standard's spelling is unusual, and ignoring the usual one would widen the span.
        keyword = keyword.replace("USABLE", "USEABLE")
        if self.metadata.setdefault(keyword, value) != value and keyword != "COMMENT":
            raise InputError(f"{self.place} gives {keyword} two values. Keep one.")


def is_ccsds(start: str) -> bool:
    """Whether the start of a file is that of a CCSDS navigation message."""
    return bool(re.search(r"(?im)CCSDS_[A-Z]{3}_VERS|^[ \t]*META_START|<(\w+:)?oem\b", start))


def oem_segments(text: str) -> list[OemSegment]:
    segments = _from_xml(text.lstrip()) if text.lstrip().startswith("<") else _from_kvn(text)
    if not any(each.rows for each in segments) and (other := re.search(_OTHER_MESSAGE, text)):
        raise InputError(
            f"It is a CCSDS {other[1]}, and only an OEM is read. For a single state, use "
            "Body.from_states."
        )
    return segments


def _from_kvn(text: str) -> list[OemSegment]:
    if text.count("\n") > MAX_ROWS:
        check_length(len(re.findall(r"\n[ \t]*\d{4}-\d", text)))
    segments: list[OemSegment] = []
    section = "header"
    for count, line in enumerate(text.split("\n"), start=1):
        words = line.split()
        if not words or (first := words[0].upper()).startswith("COMMENT"):
            continue
        if first == "META_START":
            segments.append(OemSegment(count))
            section = "metadata"
        elif first == "META_STOP" and section == "metadata":
            section = "data"
        elif first == "COVARIANCE_START" or re.match(r"CCSDS_\w+_VERS", first):
            section = "other"  # Nothing more is of use until the next segment.
        elif section == "metadata":
            keyword, equals, value = line.partition("=")
            if not equals:
                raise InputError(f"line {count}: KEYWORD = value, or META_STOP, is expected.")
            segments[-1].declare(keyword.strip().upper(), " ".join(value.split()))
        elif section == "data":
            if len(words) not in (len(_FIELDS), _WITH_ACCELERATION):
                raise InputError(
                    f"line {count}: a date and six or nine numbers are expected, "
                    f"not {line.strip()[:60]!r}."
                )
            segments[-1].rows.append(words[: len(_FIELDS)])
            segments[-1].places.append(count)
    return segments


def _from_xml(text: str) -> list[OemSegment]:
    if "<!ENTITY" in text:
        raise InputError("Its XML defines entities, which no OEM does. Remove them.")
    check_length(text.count("stateVector>") // 2)
    reader = _XmlReader()
    try:
        reader.parser.Parse(text, True)
    except expat.ExpatError as error:
        raise InputError(f"Its XML is damaged or cut short: {error}.") from None
    return reader.segments


class _XmlReader:
    """Gathers segments as the parser meets them, since a whole tree would take far more memory."""

    def __init__(self) -> None:
        self.segments: list[OemSegment] = []
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._read
        self._open: list[str] = []
        self._text: list[str] = []
        self._state: dict[str, str] = {}

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._open.append(name := tag.rpartition(":")[2].upper())
        self._text.clear()
        if name == "SEGMENT" and "OEM" in self._open:
            self.segments.append(OemSegment(self.parser.CurrentLineNumber))
        standard = "km/s" if name.endswith("DOT") else "km"
        if name in _FIELDS and (unit := attributes.get("units", standard).lower()) != standard:
            raise self._fault(f"{name} is in {unit}, but the standard allows only km and km/s")

    def _read(self, text: str) -> None:
        self._text.append(text)

    def _end(self, _: str) -> None:
        name, text = self._open.pop(), " ".join("".join(self._text).split())
        if not {"OEM", "SEGMENT"} <= set(self._open) or not self.segments:
            return
        if self._open[-1] == "METADATA":
            self.segments[-1].declare(name, text)
        elif self._open[-1] == "STATEVECTOR":
            self._state[name] = text
        elif name == "STATEVECTOR":
            if missing := [each for each in _FIELDS if each not in self._state]:
                raise self._fault(f"the state vector has no {', '.join(missing)}")
            self.segments[-1].rows.append([self._state.pop(each) for each in _FIELDS])
            self.segments[-1].places.append(self.parser.CurrentLineNumber)

    def _fault(self, text: str) -> InputError:
        return InputError(f"line {self.parser.CurrentLineNumber}: {text}.")
