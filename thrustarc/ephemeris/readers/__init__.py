"""Readers of users' ephemeris files, one format to a module. They refuse what is ambiguous.

`read_body` tells the format by the file's content.
"""

from thrustarc.ephemeris.readers._body_file import read_body
from thrustarc.ephemeris.readers._request import Request

__all__ = ["Request", "read_body"]
