"""How a sweep is run. No option changes what a case means."""

import os
from dataclasses import dataclass
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, NoReturn, TypedDict

import numpy as np

from thrustarc._shared.quantities import in_unit
from thrustarc.errors import InputError

if TYPE_CHECKING:
    from distributed import Client


class SweepKeywords(TypedDict, total=False):
    """The fields of `SweepOptions`, for functions that take `**options: Unpack[SweepKeywords]`."""

    workers: int | None
    client: "Client | str | None"
    store: str | os.PathLike[str] | None
    budget: float | None
    progress: bool | None


@dataclass(frozen=True, kw_only=True)
class SweepOptions:
    """Where cases run, where they are kept and how long each may take.

    Attributes:
        workers: Local processes; 1 is this process. None uses every core if the work lasts.
        client: A Dask client or a scheduler's address, in place of local processes.
        store: A file that keeps each finished case, from which a later run resumes.
        budget: Seconds of wall time for each case; None for no limit.
        progress: Whether to draw a bar. None draws one if the work lasts and someone can see it.
    """

    workers: int | None = None
    client: "Client | str | None" = None
    store: str | os.PathLike[str] | None = None
    budget: float | None = 120.0
    progress: bool | None = None

    def __post_init__(self) -> None:
        if not (self.workers is None or _is_positive(self.workers, Integral)):
            self._refuse("workers", "a whole number from 1 up, or None for every core")
        if not (self.client is None or _is_client(self.client)):
            self._refuse("client", "a Dask client or an address such as 'tcp://host:8786'")
        if not (self.client is None or self.workers is None):
            self._refuse("workers", "None when a Dask cluster does the work")
        if not isinstance(self.store, str | os.PathLike | None):
            self._refuse("store", "the path of a file")
        vars(self).update(budget=np.asarray(in_unit(self.budget, "s", "budget")).tolist())
        if not (self.budget is None or _is_positive(self.budget, Real)):
            self._refuse("budget", "a positive number of seconds, or None for no limit")
        if not isinstance(self.progress, bool | None):
            self._refuse("progress", "True, False or None")

    def _refuse(self, name: str, expected: str) -> NoReturn:
        raise InputError(f"{name}={getattr(self, name)!r} must be {expected}.")


def _is_positive(number: Any, kind: type) -> bool:
    return issubclass(type(number), kind) and number is not True and bool(number > 0)


def _is_client(client: object) -> bool:
    return bool(client.strip()) if isinstance(client, str) else hasattr(client, "subscribe_topic")
