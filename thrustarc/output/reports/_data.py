"""Results as strict JSON data, in SI and under the names of their attributes."""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from thrustarc.dynamics import Epoch
from thrustarc.solution import Solution, Summary, summary_of, title

_SOLUTION = (
    "method initial_mass final_mass payload propellant delta_v duration burns engines outages "
    "lateness verification statistics caveats"
)


def strict(value: Any) -> Any:
    """The value as dictionaries, lists, text and finite numbers. NaN and infinity become None."""
    if isinstance(value, np.ndarray | np.generic):
        return strict(value.tolist())
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, str | int | None):
        return value
    if isinstance(value, Epoch):
        return f"{value.iso('TDB', 3)} TDB"
    if isinstance(value, Solution):
        events = [strict(each) | attributes(each, "excess_speed c3") for each in value.events]
        own = attributes(value, _SOLUTION) | {"events": events, "centre": value.centre.name}
        return {"name": title(value), **strict(_summary_data(summary_of(value))), **own}
    if isinstance(value, Mapping):
        return {str(key): strict(each) for key, each in value.items()}
    if hasattr(value, "_asdict"):
        return strict(value._asdict())
    if is_dataclass(value):
        return {each.name: strict(getattr(value, each.name)) for each in fields(value)}
    return [strict(each) for each in value]


def _summary_data(summary: Summary) -> dict[str, Any]:
    """What a summary says beyond the solution's attributes. Phases count from 1, as in its text."""
    bounds = [
        {
            "name": summary.name_of(each),
            "phases": [index + 1 for index in each.phases],
            "side": each.side,
            "limit": Epoch(each.limit) if each.quantity.is_date else each.limit,
            "gain": each.gain,
        }
        for each in summary.bounds or ()
    ]
    stages = summary.stage_propellants.items()
    return {
        "objective": {"name": summary.aim.name, "value": summary.value},
        "total_propellant": summary.total_propellant,
        "stages": [{"phase": index + 1, "propellant": mass} for index, mass in stages],
        "bounds": None if summary.bounds is None else bounds,
    }


def attributes(result: object, names: str) -> dict[str, Any]:
    """The result's attributes as JSON data. Their `names` are separated by spaces."""
    return {name: strict(getattr(result, name)) for name in names.split()}
