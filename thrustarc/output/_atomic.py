"""Writing a file so that it is either whole or as it was."""

import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from thrustarc._shared.text import PathLike
from thrustarc.errors import InputError


def write_atomically(path: PathLike, blocks: Iterable[bytes]) -> None:
    """Write a temporary file beside `path`, and rename it once every block is on the disk."""
    target = _target(path)
    temporary = target.with_name(f".thrustarc-{os.urandom(6).hex()}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with temporary.open("xb") as file:
            if target.exists():
                with suppress(OSError):  # Some network drives have no permissions to set.
                    shutil.copymode(target, temporary)
            file.writelines(blocks)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    except OSError as error:
        raise _refusal(path, error) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def _target(path: PathLike) -> Path:
    """The file to replace, with links followed."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the path of a file to write, not {type(path).__name__}.")
    try:
        named = Path(path).expanduser()
        exists, target = named.exists(), named.resolve()
    except (OSError, ValueError, RuntimeError) as error:
        raise _refusal(path, error) from None
    if str(path).endswith(("/", os.sep)) or (exists and not named.is_file()):
        raise InputError(f"{str(path)!r} is a folder or a device. Give the path of a file.")
    # Replacing a file takes only the folder's permission, and would ignore the file's own.
    if exists and not os.access(target, os.W_OK):
        raise InputError(f"{path} is read-only. Name another file.")
    return target


def _refusal(path: PathLike, error: Exception) -> InputError:
    reason = getattr(error, "strerror", None) or error
    return InputError(f"{path} cannot be written: {reason}. Check the path and the disk.")
