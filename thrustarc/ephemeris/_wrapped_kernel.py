"""An SPK kernel in base64, as the Horizons API sends one in JSON or in text."""

import base64
import binascii
import re
from pathlib import Path

from thrustarc._shared.text import MB, read_text
from thrustarc.errors import InputError

MAX_WRAPPED = 200 * MB
"""A wrapped kernel is decoded in memory. Those of Horizons have a few MB."""
WRAPPED_START = "REFGL1NQSy"
"""The letters that `DAF/SPK `, with which every kernel starts, has in base64."""


def unwrapped_kernel(path: Path) -> bytes:
    """The bytes of the one kernel in a text file."""
    # JSON writes a line's end as an escape, and may escape a slash.
    text = re.sub(r"\\[nr]", "\n", read_text(path, MAX_WRAPPED)).replace("\\/", "/")
    kernels = re.findall(rf"{WRAPPED_START}[A-Za-z0-9+/\s]*=?\s*=?", text)
    if len(kernels) != 1:
        raise InputError(f"It wraps {len(kernels)} kernels in base64. Keep one in a file.")
    try:
        return base64.b64decode(kernels[0])
    except binascii.Error:
        raise InputError("Its base64 is damaged or cut short. Download it again.") from None
