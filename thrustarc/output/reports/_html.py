"""A report as one HTML file that needs no other."""

from base64 import b64encode
from hashlib import sha256
from html import escape

from thrustarc._shared.text import PathLike
from thrustarc.output._atomic import write_atomically
from thrustarc.output.reports._report import Report
from thrustarc.output.reports._reporting import Result, report
from thrustarc.output.reports._views import scripts, wants_views

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #22262b; background: white;
       max-width: 60rem; margin: 2.5rem auto; padding: 0 1.2rem; }
h1, h2, h3, p { overflow-wrap: anywhere; }
h1 { font-size: 1.7rem; line-height: 1.25; padding-bottom: .5rem;
     border-bottom: 3px solid #d55e00; }
h2 { font-size: 1.3rem; margin-top: 2.6rem; padding-bottom: .2rem;
     border-bottom: 1px solid #ccd0d5; }
h3 { font-size: 1.1rem; margin-top: 2rem; }
div { overflow-x: auto; }
table { border-collapse: collapse; margin: .8rem 0; min-width: min(24rem, 100%); font-size: .92rem;
        font-variant-numeric: tabular-nums; }
caption { font-weight: 600; font-size: 1rem; padding-bottom: .3rem; }
th { font-weight: 600; color: #555b63; border-bottom: 1px solid #8a9099; vertical-align: bottom; }
th, td { padding: .22rem .7rem; white-space: pre-wrap; }
tbody tr:nth-child(odd) { background: #f4f5f7; }
figure { margin: 1.4rem 0; text-align: center; }
img { max-width: 100%; max-height: 52rem; }
figcaption, summary { color: #555b63; font-size: .92rem; }
figcaption { text-align: left; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .5rem 1.2rem; padding: 1rem 1.2rem;
     background: #f4f5f7; border-left: 3px solid #0072b2; }
dt { font-weight: 600; }
dd { margin: 0; overflow-wrap: anywhere; }
summary { cursor: pointer; }
.canvas { height: 36rem; }
.canvas, .canvas div { overflow: visible; }
@media print { figure, tr { break-inside: avoid; } h2, h3 { break-after: avoid; }
               .view { display: none; } }
"""


def write_html(result: Report | Result, path: PathLike, *, interactive: bool | None = None) -> None:
    """Write a report as one HTML file, which holds its figures and needs no network.

    Args:
        result: A `Report`, or anything that `report` takes.
        path: The file to write. An existing one is replaced only once the new one is whole.
        interactive: Whether each trajectory can also be turned in three dimensions. That puts
            Plotly's script, of about 5 MB, into the file. By default it is done if Plotly is
            installed. With False the file has no script at all.

    Raises:
        InputError: If there is no report of such a result, the file cannot be written, or
            `interactive` is True and Plotly is not installed.
    """
    whole = result if isinstance(result, Report) else report(result)
    views = wants_views(interactive) and any(each._drawn[1] for each in whole.charts)
    own = scripts() if views else []
    # The browser runs these scripts and no others, whatever a name in the report may hold.
    hashes = [f"'sha256-{b64encode(sha256(each.encode()).digest()).decode()}'" for each in own]
    policy = _POLICY + f"; script-src {' '.join(hashes)}" * views
    tags = "".join(f"<script>{each}</script>" for each in own)
    page = f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<title>{escape(whole.title)}</title>
<style>{_STYLE}</style>
</head>
<body>
{whole._html(1, views)}
{tags}
</body>
</html>
"""
    write_atomically(path, [page.encode(errors="replace")])
