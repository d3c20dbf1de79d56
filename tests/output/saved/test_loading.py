"""Files that are not as they were saved."""

import gzip
import json
import pickle
import random
import re

import pytest

from thrustarc import InputError, load
from thrustarc._shared.json_text import checksum, parsed


@pytest.fixture
def opened(tmp_path):
    def opened(content):
        path = tmp_path / "file.json"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load(path)

    return opened


@pytest.fixture
def data(version_1):
    return json.loads(version_1.read_text())


def resealed(data):
    """With the checksum made to fit, which leaves the other checks to find the fault."""
    return json.dumps(data | {"checksum": checksum(parsed(json.dumps(data["solution"])))})


def put(data, place, value):
    *parents, last = (int(key) if key.isdigit() else key for key in f"solution.{place}".split("."))
    for key in parents:
        data = data[key]
    data[last] = value(data[last]) if callable(value) else value


RESAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "sorted keys": lambda text: json.dumps(json.loads(text), sort_keys=True),
    "whole numbers": lambda text: re.sub(r"(?<=\d)\.0\b", "", text),
}


@pytest.mark.parametrize("resave", RESAVINGS.values(), ids=RESAVINGS)
def test_another_layout_or_encoding_is_the_same_solution(resave, version_1, opened):
    assert str(opened(resave(version_1.read_text()))) == str(load(version_1))


@pytest.mark.parametrize("share", [0.0005, 0.01, 0.5, 0.9998])
def test_a_file_cut_short_is_said_to_be(share, version_1, opened):
    text = version_1.read_text()
    with pytest.raises(InputError, match=r"file\.json: It is damaged or cut short"):
        opened(text[: int(share * len(text))])


@pytest.mark.parametrize(
    "content", ["time,x\n0,1\n", "[1, 2]", '{"format": "other"}', "null", "[" * 100_000]
)
def test_another_kind_of_file_is_said_to_be(content, opened):
    with pytest.raises(InputError, match="not a saved solution"):
        opened(content)


def test_a_pickle_is_not_opened(opened):
    with pytest.raises(InputError, match=r"not text|not a saved solution"):
        opened(pickle.dumps({"format": 1}))


def test_what_is_no_file_is_refused(tmp_path, opened):
    for path, message in (tmp_path / "none", "cannot be read"), (tmp_path, "folder"), (3, "path"):
        with pytest.raises(InputError, match=message):
            load(path)
    with pytest.raises(InputError, match="empty"):
        opened("")


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(201_000_000)
    with pytest.raises(InputError, match="over the limit of 200 MB"):
        load(tmp_path / "huge")


def test_a_newer_file_asks_for_an_upgrade(opened):
    with pytest.raises(InputError, match=r"version 2, which is newer.*Upgrade thrustarc"):
        opened('{"format": "thrustarc-solution", "version": 2}')


@pytest.mark.parametrize("token", ["NaN", "Infinity", "1e999"])
def test_numbers_beyond_json_are_refused(token, version_1, opened):
    with pytest.raises(InputError, match=f"{token} is not a JSON number"):
        opened(version_1.read_text().replace('"lateness": 0.0', f'"lateness": {token}'))


@pytest.mark.parametrize(
    "place", ["flight.loads.2.after.mass", "mission.phases.0.mass", "tolerance"]
)
def test_the_least_edit_is_noticed(place, data, opened):
    put(data, place, lambda value: value * (1 + 1e-15))
    with pytest.raises(InputError, match="edited: its values are not those that were saved"):
        opened(json.dumps(data))


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        ("flight.engines.0.settings.size", 1.01, "fails its verification: the leg"),
        ("flight.launch", lambda launch: launch + 3600, "fails its verification"),
        ("mission.phases.0.vinf", 0, "vinf is out of its range"),
        ("mission.phases.0.mass", -1, r"mission: phase 1 \(Departure\): mass=-1"),
        ("mission.phases.0.kind", "os.system", r"phases\[0\].kind must be one of mission, "),
        ("mission.phases.0.colour", 1, "unknown field 'colour'"),
        ("mission.objective", {"kind": "function", "index": 0}, "function whose role is"),
        ("functions.0.steps.1", ["exec", 0], r"steps\[1\] must be an elementary operation"),
        ("functions.0.steps.1", ["sin", 5], "must be from 0 to 0"),
        ("functions.0.outputs", [0, 0], "as many as"),
        ("bodies.0.ephemeris", {"kind": "kernel", "path": "de440.bsp"}, "body is damaged"),
        ("flight.segments", [], "not those of the mission's phases"),
        ("flight.segments.0.end", lambda end: end / 2, "do not fill its time"),
        ("flight.segments.0.states", lambda rows: rows[1:], r"states must be a list of \d+"),
        ("flight.segments.0.states.3.0", "nan", r"states\[3\]\[0\] must be a number"),
        ("method", "guess", "method must be one of direct"),
    ],
)
def test_an_edit_under_a_fresh_checksum_is_found_and_named(place, value, message, data, opened):
    put(data, place, value)
    with pytest.raises(InputError, match=message):
        opened(resealed(data))


def places(value, where):
    """Every place in the data, but only the first two items of a long list."""
    if isinstance(value, dict | list):
        keys = value if isinstance(value, dict) else range(len(value) if len(value) < 7 else 2)
        for key in keys:
            yield f"{where}{key}"
            yield from places(value[key], f"{where}{key}.")


def test_no_wrong_value_raises_anything_but_an_input_error(version_1, data, opened):
    chance = random.Random(0)
    for place in chance.sample(list(places(data["solution"], "")), 50):
        data = json.loads(version_1.read_text())
        put(data, place, chance.choice([None, True, "x", "inf", -1, 0, 0.5, 1e300, [], {}, [[]]]))
        try:
            str(opened(resealed(data)))
        except InputError as error:
            assert "damaged or has been edited" in str(error)


@pytest.mark.parametrize("packed", [True, False])
def test_a_small_file_that_would_fill_the_memory_is_refused_unparsed(packed, opened, monkeypatch):
    monkeypatch.setattr(json, "loads", None)
    content = b'{"format": "thrustarc-solution", "a": [' + b"[]," * 5_000_000 + b"0]}"
    with pytest.raises(InputError, match="genuine file"):
        opened(gzip.compress(content) if packed else content)
