"""The library's advice, which names Python's keywords, in the words of the command line."""

import re
from argparse import Namespace

_VALUES = {
    "continuation": "True",
    "final_mass": r"[\d.e+]*\d",
    "level": r"[\d.e+]*\d",
    "method": "'(?:in)?direct'",
    "most_flybys": r"\d+",
    "workers": r"\d+",
}
"""The values that mean the same after a flag. A time or a length has another unit there."""
_KEYWORDS = (*_VALUES, "effort", "propellant", "slip", "tolerance", "via", "warm_start")
"""Not every flag is here: in a message, `duration=` and `budget=` are those of a mission."""


def with_flags(text: str, options: Namespace) -> str:
    """The text with `--slip` for `slip=`, and so on for each flag that the command has."""
    for keyword in filter(vars(options).__contains__, _KEYWORDS):
        flag = f"--{keyword.replace('_', '-')}"
        text = re.sub(rf"\b{keyword}=(?=[.,]?(\s|$))", flag, text)
        if keyword in _VALUES:
            text = re.sub(rf"\b{keyword}=({_VALUES[keyword]})", rf"{flag} \1", text)
            text = re.sub(rf"{flag} '(\w+)'", rf"{flag} \1", text).replace(f"{flag} True", flag)
    return text
