"""Readers of users' ephemeris files, one format to a module. They refuse what is ambiguous.

`read_body` tells the format by the file's content.
"""

from thrustarc.ephemeris.readers._body_file import read_body
from thrustarc.ephemeris.readers._request import Request, kernel_file

__all__ = ["Request", "kernel_file", "read_body"]
