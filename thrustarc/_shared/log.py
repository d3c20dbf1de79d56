"""The log of a solve: one line for each stage that is tried. It is silent unless asked for."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

LOGGER = logging.getLogger("thrustarc")
LOGGER.addHandler(logging.NullHandler())


@dataclass
class Stage:
    """A stage that is under way. Its `outcome` is what the log will say, if it succeeds."""

    outcome: str = "done"


@contextmanager
def logged(name: str) -> Iterator[Stage]:
    """Log the block's name, its outcome or its failure, and its time, at level INFO."""
    stage, began = Stage(), time.monotonic()
    try:
        yield stage
    except Exception as error:
        stage.outcome = f"failed: {str(error).rstrip('.')}"
        raise
    except BaseException:
        stage.outcome = "interrupted"
        raise
    finally:
        LOGGER.info("%s: %s (%.2f s)", name, stage.outcome, time.monotonic() - began)
