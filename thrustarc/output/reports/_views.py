"""The views in three dimensions on a page, and the scripts that draw them offline."""

import json
from html import escape
from importlib.util import find_spec

from thrustarc.errors import InputError
from thrustarc.output.plots import NEEDS_PLOTLY, space_view
from thrustarc.solution import Solution

# A browser allows few WebGL canvases at once, so a view is drawn only while it is unfolded.
_DRAW = """
document.querySelectorAll("details.view").forEach((view, number) => {
  const canvas = view.querySelector(".canvas");
  const config = {responsive: true, displaylogo: false, showSendToCloud: false};
  view.addEventListener("toggle", () => {
    if (view.open) Plotly.newPlot(canvas, {...JSON.parse(view.dataset.figure), config});
    else Plotly.purge(canvas);
  });
  view.hidden = false;
  view.open = number === 0;
});
"""


def wants_views(interactive: bool | None) -> bool:
    """Whether a page gets views. By default it does if Plotly is installed."""
    installed = find_spec("plotly") is not None
    if interactive and not installed:
        raise InputError(NEEDS_PLOTLY)
    return installed if interactive is None else interactive


def view_html(solution: Solution, number: int) -> str:
    """The view of the flight in Figure `number`. It stays hidden where scripts do not run."""
    figure = json.dumps(space_view(solution), allow_nan=False, separators=(",", ":"))
    data = escape(figure, quote=False).replace("'", "&#39;")
    return (
        f"<details class=\"view\" hidden data-figure='{data}'>"
        f"<summary>Figure {number} in three dimensions. Drag to turn it, and point at the path to "
        'read the date, the mass and the thrust.</summary><div class="canvas"></div></details>'
    )


def scripts() -> list[str]:
    """Plotly itself, and what hands it the views."""
    from plotly.offline import get_plotlyjs

    return [get_plotlyjs(), _DRAW]
