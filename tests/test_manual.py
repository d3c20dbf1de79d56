"""The README, the manual and the examples run as written, and print what they show."""

import re
from importlib import import_module
from pathlib import Path

import nbclient
import nbformat
import pytest

from tests.fixtures.manual import blocks_of, matches, printed, run

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
TUTORIAL = ROOT / "docs/tutorial.md"
SLOW = "orbit_raising", "orbit_to_orbit", "outages", "two_flybys"
EXAMPLES = [
    pytest.param(each, marks=[pytest.mark.slow] * (each.stem in SLOW))
    for each in sorted(ROOT.glob("examples/*.py"))
]
MISSIONS = sorted(ROOT.glob("thrustarc/missions/[a-z]*.py"))


def name(path):
    return str(path.relative_to(ROOT))


@pytest.mark.parametrize("page", [e for e in PAGES if blocks_of(e) and e != TUTORIAL], ids=name)
def test_the_code_of_a_page_prints_what_the_page_shows(page, tmp_path):
    blocks = blocks_of(page)
    for block, actual in zip(blocks, printed(blocks, tmp_path), strict=True):
        assert matches(block.output, actual), f"{block.code}\nprints\n{actual}"


def test_the_notebook_is_the_tutorial_and_prints_the_same_in_a_real_kernel(tmp_path):
    notebook, blocks = nbformat.read(ROOT / "examples/tutorial.ipynb", 4), blocks_of(TUTORIAL)
    cells = [each for each in notebook.cells if each.cell_type == "code"]
    assert [each.source for each in cells] == [each.code.strip() for each in blocks]
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    for block, cell in zip(blocks, cells, strict=True):
        actual = "".join(each.text for each in cell.outputs if each.get("name") == "stdout")
        assert matches(block.output, actual), f"{block.code}\nprints\n{actual}"
    assert sum("image/png" in out.get("data", ()) for cell in cells for out in cell.outputs) == 2


@pytest.mark.parametrize(
    ("shown", "same"),
    [("mass 1.23 kg", True), ("mass 1.24 kg", True), ("mass ...", True), ("mass 1.26 kg", False),
     ("mass 1 kg", False), ("mass 1.23 t", False), ("", False)],
)  # fmt: skip
def test_a_shown_result_may_differ_only_in_its_last_digit(shown, same):
    assert matches(shown, "mass 1.231 kg\n") == same


@pytest.mark.parametrize("example", EXAMPLES, ids=name)
def test_an_example_prints_its_result_and_draws_its_picture(example, tmp_path):
    assert run(example, tmp_path).strip()
    assert (tmp_path / f"{example.stem}.png").exists()
    assert f"examples/{example.name}" in (ROOT / "docs/gallery.md").read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_the_links_of_a_page_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    links = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize(
    "module",
    [
        "thrustarc",
        *(f"thrustarc.{each}" for each in ("bodies", "ocp", "outage", "output", "units")),
        *(f"thrustarc.missions.{each.stem}" for each in MISSIONS),
    ],
)
def test_the_api_page_has_every_public_name(module):
    page = (ROOT / "docs/api.md").read_text("utf-8")
    assert [each for each in import_module(module).__all__ if f"`{each}`" not in page] == []
