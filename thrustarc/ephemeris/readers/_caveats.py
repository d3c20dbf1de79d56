"""What a reader can tell about the limits of the body that it holds."""

BORROWED_SUN = (
    "it is given about the solar system's barycentre, and the Sun's place is taken from DE421. "
    "Newer ephemerides put that over 100 km elsewhere. Pass the kernel that the file was made "
    "with as planets=, or use a file centred on the Sun."
)
