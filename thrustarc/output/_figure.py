"""Figures as PNG. This module loads matplotlib, so it is imported only to draw."""

import io

from matplotlib.figure import Figure


def png(figure: Figure, dpi: float = 130) -> bytes:
    """The figure as the contents of a file."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=dpi)
    return buffer.getvalue()


class NotebookFigure(Figure):
    """Jupyter shows a plain `Figure` only once pyplot has been used."""

    def _repr_png_(self) -> bytes:
        return png(self, self.dpi)
