"""A fingerprint identifies the mission and the question that a stored result belongs to."""

from typing import NamedTuple

from thrustarc.errors import InputError

_REMEDY = "Name another file, or delete this one."


class Fingerprint(NamedTuple):
    """A `digest` of what is computed.

    Stores of release 0.1 knew a user's function by its bytecode and the values in sight of it.
    `by_bytecode` is what they would hold, and `unseen` names anything that this leaves out.
    """

    digest: str
    by_bytecode: str = ""
    unseen: str = ""

    def check(self, stored: object, path: object) -> None:
        """Refuse the store at `path` unless its fingerprint is shown to be this one."""
        if stored == self.digest or (stored and stored == self.by_bytecode and not self.unseen):
            return
        if stored == self.by_bytecode:
            raise InputError(
                f"store {path} cannot be shown to belong to this mission. It knows your functions "
                f"by their names and code, and would miss a change in {self.unseen}. {_REMEDY}"
            )
        raise InputError(
            f"store {path} holds the results of a different mission or question. {_REMEDY}"
        )
