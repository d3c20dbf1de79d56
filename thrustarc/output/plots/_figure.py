"""The figure class. This module loads matplotlib, so it is imported only to draw."""

from matplotlib.figure import Figure

from thrustarc.output.plots._png import png


class NotebookFigure(Figure):
    """A figure that Jupyter always shows. It shows a plain `Figure` only after pyplot is used."""

    def _repr_png_(self) -> bytes:
        return png(self, self.dpi)
