"""From the arguments to the exit status."""

import json
import sys
import traceback
from argparse import Namespace
from typing import Any

from thrustarc._shared.deadline import time_limit
from thrustarc.cli._commands import COMMANDS, Answer
from thrustarc.cli._data_files import write_data_files
from thrustarc.cli._flags import with_flags
from thrustarc.cli._folder import check_folder, write_files
from thrustarc.cli._parser import parse
from thrustarc.cli._source import blame
from thrustarc.cli._terminal import Progress, log_shown, say, stdout_to_stderr
from thrustarc.errors import Infeasible, InputError, SolveError
from thrustarc.output import strict

_EXIT = {"done": 0, "invalid": 2, "interrupted": 130}
"""The exit code of each status. Any other status gives 1, which means no solution."""


def run(words: list[str]) -> int:
    """Carry out the command in `words`, and give the exit status."""
    try:
        answer = _run(parse(words))
    except (Exception, KeyboardInterrupt) as error:
        answer = _failure(error)
    if "--json" in words:
        try:
            say(json.dumps(strict(answer), allow_nan=False), sys.stdout)
        except InputError as error:
            answer = _failure(error)
    return _EXIT.get(answer["status"], 1)


def _run(options: Namespace) -> dict[str, Any]:
    progress, files = Progress(options.quiet or options.verbose), []
    if options.out:
        check_folder(options.out)
    with stdout_to_stderr(), log_shown(options.verbose), time_limit(options.time_limit):
        answer = _answer(options, progress)
    if not options.json:
        say(answer.text, sys.stdout)
    if options.out:
        with stdout_to_stderr(), progress.step("drawing and writing"):
            files = write_files(options.out, answer.report(), answer.flight)
            if options.command == "study":
                files += write_data_files(options.out, answer.report())
    if not options.json and options.command != "list":
        wrote = f"Wrote to {options.out}: {', '.join(each.name for each in files)}"
        hint = "No files were written. Add --out DIR for the figures and an HTML report"
        if options.command == "study":
            hint += ", with the tables as CSV and JSON"
        hint += ", with the flight as JSON, CSV and OEM." if answer.flight else "."
        say(f"\n{wrote if files else hint}", sys.stdout)
    if not options.json:
        return {"status": answer.status}
    with stdout_to_stderr():
        return answer.report().data | {"status": answer.status, "files": list(map(str, files))}


def _answer(options: Namespace, progress: Progress) -> Answer:
    """The command's answer. Its advice names flags, unless the user's own Python is at fault."""
    try:
        answer = COMMANDS[options.command](options, progress)
    except (InputError, SolveError) as error:
        if not blame(error):
            error.args = (with_flags(str(error), options),)
        raise
    return answer._replace(text=with_flags(answer.text, options))


def _failure(error: BaseException) -> dict[str, Any]:
    """Say what went wrong on stderr, and give the same as data."""
    place, message = blame(error), str(error)
    if isinstance(error, KeyboardInterrupt):
        status, message, place = "interrupted", "interrupted.", None
    elif isinstance(error, SolveError):
        status = "infeasible" if isinstance(error, Infeasible) else "unsolved"
    elif isinstance(error, InputError):
        status = "invalid"
    else:
        detail = error.msg if isinstance(error, SyntaxError) else error
        status, message = "invalid" if place else "failed", f"{type(error).__name__}: {detail}"
        if not place:  # The fault is the program's, and whoever mends it needs the traceback.
            say("".join(traceback.format_exception(error)), sys.stderr)
    where = f"{place.file}, line {place.line}: " if place else ""
    kind = f"{status}: " if isinstance(error, SolveError) else ""
    code = f"\n    {place.code}" if place and place.code else ""
    say(f"thrustarc: {where}{kind}{message}{code}", sys.stderr)
    evidence = {"evidence": error.evidence} if isinstance(error, Infeasible) else {}
    origin = {"file": place.file, "line": place.line} if place else {}
    return {"status": status, "error": message, **evidence, **origin}
