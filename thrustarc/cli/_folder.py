"""The files of `--out`."""

import os
from pathlib import Path

from thrustarc import Solution
from thrustarc.errors import InputError
from thrustarc.output import (
    Report,
    save,
    write_atomically,
    write_csv,
    write_html,
    write_oem,
    write_schedule,
)


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot be made or written, before any time is spent on solving."""
    try:
        nearest = next(each for each in (folder, *folder.absolute().parents) if each.exists())
    except OSError as error:
        raise InputError(f"--out {folder}: {error.strerror}.") from None
    if not nearest.is_dir():
        raise InputError(f"--out takes a folder, and {nearest} is a file.")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"--out: {nearest} cannot be written. Name another folder.")


def write_files(folder: Path, report: Report, flight: Solution | None) -> list[Path]:
    """Write the report, its figures and the flight's files, and return their paths."""
    write_html(report, page := folder / "report.html")
    files = [page]
    for chart in report.charts:
        files.append(folder / f"{chart.name}.png")
        write_atomically(files[-1], [chart.png])
    if flight:
        files.append(folder / "trajectory.csv")
        write_csv(flight, files[-1])
        if flight.method == "hardened":
            files.append(folder / "burns.csv")
            write_schedule(flight, files[-1])
        if flight.events[0].date:
            files.append(folder / "trajectory.oem")
            write_oem(flight, files[-1])
        files.append(folder / "solution.json")
        save(flight, files[-1])
    return files
