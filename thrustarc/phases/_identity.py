"""A digest that changes whenever what a mission computes does, and is the same in any process.

Built-in parts count by their class's name and their fields. Stores hold these digests, so neither
may change. A user's code counts by the expression that it gives on symbols.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any
from uuid import uuid4

import casadi as ca

from thrustarc._shared.fingerprints import Fingerprint
from thrustarc._shared.source_digest import Opaque, source_digest
from thrustarc.ephemeris import Body, size_of
from thrustarc.errors import InputError
from thrustarc.phases._phase import BuiltInPhase, Phase
from thrustarc.phases._recording import Recording
from thrustarc.phases._specification import specification_of
from thrustarc.phases._user_code import role_in, trace
from thrustarc.spacecraft import (
    J2,
    BurnSite,
    Engine,
    ParkingOrbit,
    Tether,
    ThirdBody,
    is_defined_by_modes,
)


def identify(value: Any) -> Fingerprint:
    """The fingerprint of a mission, or of plain data with missions in it."""
    current, unseen = source_digest(value, _expression_words)
    # What can be neither traced nor read may be anything, so no stored result is its own.
    return Fingerprint(uuid4().hex if unseen else current, *source_digest(value))


def user_code_digest(value: Any) -> str:
    """A digest of the users' code in a mission alone, which is quick to make."""
    return hashlib.sha256(repr(list(_code_words(value, None, ""))).encode()).hexdigest()


def _code_words(value: Any, owner: Any, name: str) -> Iterator[Any]:
    if isinstance(value, Phase) and not isinstance(value, BuiltInPhase):
        return  # It was recorded when the mission was made, and so cannot change.
    if (words := _expression_words(value, owner, name)) is not None:
        yield words[0]
    elif isinstance(value, tuple):
        for each in value:
            yield from _code_words(each, owner, name)
    elif is_dataclass(value) and not isinstance(value, Body | type):
        for each in fields(value):
            yield from _code_words(getattr(value, each.name, None), value, each.name)


def _expression_words(value: Any, owner: Any, name: str) -> list[Any] | None:
    """What stands for the field `name` of a part, if it holds a user's code."""
    if isinstance(value, Phase) and not isinstance(value, BuiltInPhase):
        return [specification_of(owner).phases[owner.phases.index(value)]]
    if isinstance(value, Recording):
        return [*_graph_words(value.function), value.unknowns, value.conditions, value.bodies]
    role = role_in(type(owner), name)
    if role is None or not _is_user_code(value, role):
        return None
    size = size_of(owner.body) if role == "orbit" else None
    try:
        inputs, outputs, bodies = trace(value, role, size)
        least = value.least_speed(*size) if size else None
    except InputError as error:
        return [str(error)]  # The solve will report it.
    function = ca.Function("f", [inputs], [ca.densify(outputs)], {"allow_free": True})
    return [*_graph_words(function), least, *bodies]


def _graph_words(function: ca.Function) -> list[Any]:
    try:
        return [_graph_digest(function)]
    except RuntimeError:
        return ["a casadi.Callback", Opaque("a casadi.Callback")]


def _is_user_code(value: Any, role: str) -> bool:
    if role == "engine":
        return isinstance(value, Engine) and is_defined_by_modes(value)
    if role == "orbit":
        return isinstance(value, BurnSite) and type(value) not in (ParkingOrbit, Tether)
    return callable(value) and type(value) not in (ThirdBody, J2)


def _graph_digest(function: ca.Function) -> str:
    """Each operation with its operands. A call, such as of a table, counts by its C code."""
    words: list[Any] = []
    for k in range(function.n_instructions()):
        code = function.instruction_id(k)
        constant = code == ca.OP_CONST
        operands = function.instruction_constant(k) if constant else function.instruction_input(k)
        words.append((code, operands, function.instruction_output(k)))
    if function.find_functions():
        generator = ca.CodeGenerator("source")
        generator.add(function)
        words.append(generator.dump())
    return hashlib.sha256(repr(words).encode()).hexdigest()
