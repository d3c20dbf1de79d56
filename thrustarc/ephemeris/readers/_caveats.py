"""What a reader can tell, from a file's codes, about the limits of the body that it holds."""

from thrustarc.ephemeris._planets import planet_of_moon

BORROWED_SUN = (
    "it is given about the solar system's barycentre, and the Sun's place is taken from DE421. "
    "Newer ephemerides put that over 100 km elsewhere. Pass the kernel that the file was made "
    "with as planets=, or use a file centred on the Sun."
)


def moon_caveats(code: int) -> tuple[str, ...]:
    """The caveat for a moon, whose planet's gravity a leg about the Sun leaves out."""
    if not (planet := planet_of_moon(code)):
        return ()
    return (
        f"it is a moon, and the pull of {planet} on the spacecraft is left out. "
        "The speeds at which it is met are not those of a real flight.",
    )
