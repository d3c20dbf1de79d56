"""The figure class. This module loads matplotlib, so it is imported only to draw."""

from matplotlib.figure import Figure

from thrustarc.output.plots._png import png
from thrustarc.solution import Solution


class NotebookFigure(Figure):
    """A figure that Jupyter always shows. It shows a plain `Figure` only after pyplot is used."""

    flight: Solution | None = None
    """The flight whose path it shows, if any, which a report also shows in three dimensions."""

    def _repr_png_(self) -> bytes:
        return png(self, self.dpi)
