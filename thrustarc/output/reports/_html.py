"""A report as one HTML file that needs no other."""

from html import escape

from thrustarc._shared.text import PathLike
from thrustarc.output._atomic import write_atomically
from thrustarc.output.reports._report import Report
from thrustarc.output.reports._reporting import Result, report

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
figcaption { color: #555b63; font-size: .92rem; }
@media print { figure, tr { break-inside: avoid; } h2, h3 { break-after: avoid; } }
"""


def write_html(result: Report | Result, path: PathLike) -> None:
    """Write a `Report`, or anything that `report` takes, with its plots inside the file."""
    whole = result if isinstance(result, Report) else report(result)
    page = f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escape(whole.title)}</title>
<style>{_STYLE}</style>
</head>
<body>
{whole._html(1)}
</body>
</html>
"""
    write_atomically(path, [page.encode(errors="replace")])
