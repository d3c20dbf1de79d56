"""Renew the gallery's pictures and times, and the tutorial's pictures and notebook.

`make gallery` runs it. Name some examples, or `tutorial`, to renew only those.
"""

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from PIL import Image

ROOT = Path(__file__).parents[2]
IMAGES, GALLERY = ROOT / "docs/images", ROOT / "docs/gallery.md"
CODE = re.compile(r"^```python\n(.*?)^```\n", re.DOTALL | re.MULTILINE)
SHOWN = re.compile(r"^```output\n.*?^```\n|^!\[[^\n]*\n", re.DOTALL | re.MULTILINE)
"""What the page shows of a result, which a notebook makes for itself."""


def run(script: Path, pictures: dict[str, Path]) -> float:
    """Run a script, keep its pictures with a palette, and return how long it took (s)."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        subprocess.run([sys.executable, script], cwd=folder, check=True)
        seconds = time.perf_counter() - start
        for name, path in pictures.items():
            path.parent.mkdir(exist_ok=True)
            picture = Image.open(Path(folder, name)).convert("RGB")
            picture.quantize(method=Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
    return seconds


def renew_example(name: str) -> None:
    seconds = run(ROOT / f"examples/{name}.py", {f"{name}.png": IMAGES / f"gallery/{name}.png"})
    line = rf"(examples/{name}\.py\) runs in )\d+"
    GALLERY.write_text(re.sub(line, rf"\g<1>{seconds:.0f}", GALLERY.read_text("utf-8")), "utf-8")


def renew_tutorial() -> None:
    page = (ROOT / "docs/tutorial.md").read_text("utf-8")
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "tutorial.py")
        script.write_text("\n".join(CODE.findall(page)), "utf-8")
        pictures = {"mars.png": "tutorial.png", "controls.png": "tutorial-controls.png"}
        run(script, {name: IMAGES / kept for name, kept in pictures.items()})
    text = re.sub(r" This page is also a \[notebook\]\(.*?\)\.", "", SHOWN.sub("", page))
    parts = CODE.split(re.sub(r"\]\(([\w-]+\.md)", r"](../docs/\1", text))
    kinds = nbformat.v4.new_markdown_cell, nbformat.v4.new_code_cell
    cells = [kinds[n % 2](e.strip(), id=f"cell-{n}") for n, e in enumerate(parts) if e.strip()]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(notebook, ROOT / "examples/tutorial.ipynb")


if __name__ == "__main__":
    examples = sorted(each.stem for each in ROOT.glob("examples/*.py"))
    for each in sys.argv[1:] or [*examples, "tutorial"]:
        renew_tutorial() if each == "tutorial" else renew_example(each)
