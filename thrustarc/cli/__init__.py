"""The command line."""

import sys
from collections.abc import Sequence

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0 when done, 1 with no solution and 2 for bad input."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    # The imports take a while. Ctrl-C is held back until they end, because a C extension that is
    # interrupted while it loads raises some other error.
    from thrustarc._shared.interrupts import held_interrupt

    try:
        with held_interrupt():
            from thrustarc.cli._main import run
        return run(words)
    except KeyboardInterrupt:
        print("thrustarc: interrupted.", file=sys.stderr)
        if "--json" in words:
            print('{"status": "interrupted", "error": "interrupted."}')
        return 130
