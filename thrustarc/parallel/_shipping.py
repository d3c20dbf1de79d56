"""Sending a task to workers together with the user's code, in its present state in this process.

Pickle names a module's function and leaves the worker to import it. The worker would then run
what is on disk, or what it imported for an earlier sweep, and miss any value set since.
"""

import dis
import importlib
import io
import pickle
import sys
import sysconfig
import threading
from functools import cache, lru_cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from thrustarc._shared.messages import warn

_registering = threading.Lock()
_CACHED_FUNCTION = type(lru_cache(len))


def packed(task: Any) -> bytes:
    """The task, with whatever it uses of the user's own modules."""
    import cloudpickle

    try:
        return _by_value(task)
    except Exception as error:
        data: bytes = cloudpickle.dumps((task, {}))
        warn(
            f"Your modules cannot be sent to the workers ({error}), so those import them from "
            "disk and miss any value that was set since. To be sure, pass workers=1."
        )
        return data


def unpacked(data: bytes) -> Any:
    """Load a task in a worker, after dropping the user's modules that an earlier task left."""
    for name in _user_modules():
        del sys.modules[name]
    importlib.invalidate_caches()
    task, imported = pickle.loads(data)
    sys.modules.update(imported)
    return task


def _by_value(task: Any) -> bytes:
    import cloudpickle

    modules, wanted = _user_modules(), set[str]()

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            if isinstance(value, _CACHED_FUNCTION) and value.__module__ in modules:
                return _cached, (value.__wrapped__, value.cache_parameters())
            if isinstance(value, CodeType) and _imports(value):
                words = {word for name in value.co_names for word in name.split(".")}
                wanted.update(name for name in modules if name.rpartition(".")[2] in words)
            return super().reducer_override(value)

    with _registering:
        added = modules.keys() - cloudpickle.list_registry_pickle_by_value()
        try:
            for name in added:
                cloudpickle.register_pickle_by_value(modules[name])
            # A module that a function imports as it runs travels too, and may import others.
            while True:
                imported, file = {name: modules[name] for name in wanted}, io.BytesIO()
                Pickler(file).dump((task, imported))
                if wanted == imported.keys():
                    return file.getvalue()
        finally:
            for name in added & cloudpickle.list_registry_pickle_by_value():
                cloudpickle.unregister_pickle_by_value(modules[name])


def _cached(function: Any, options: dict[str, Any]) -> Any:
    return lru_cache(**options)(function)


def _imports(code: CodeType) -> bool:
    return any(each.opname == "IMPORT_NAME" for each in dis.get_instructions(code))


def _user_modules() -> dict[str, ModuleType]:
    """The loaded Python source modules that are neither installed nor part of this package."""
    found = {}
    for name, module in sys.modules.copy().items():
        own = vars(module) if isinstance(module, ModuleType) else {}
        file, package = own.get("__file__"), name.partition(".")[0]
        is_source = isinstance(file, str) and file.endswith(".py") and own["__name__"] == name
        if is_source and package not in ("thrustarc", "__main__") and not _is_installed(file):
            found[name] = module
    return found


@cache
def _is_installed(file: str) -> bool:
    path = Path(file).resolve()
    in_site = {"site-packages", "dist-packages"}.intersection(path.parts)
    return bool(in_site) or path.is_relative_to(Path(sysconfig.get_path("stdlib")).resolve())
