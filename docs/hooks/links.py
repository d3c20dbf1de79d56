"""A MkDocs hook that makes links which work in the repository work in the site too.

The README becomes the home page, and whatever else a page links to outside docs/ joins the site.
"""

import posixpath
import re
from importlib import import_module
from pathlib import Path

from mkdocs.structure.files import File, InclusionLevel

ROOT = Path(__file__).parents[2]
HOME = "index.md"
CODE_OR_LINK = re.compile(r"```.*?```|`[^`\n]*`|\]\((?!\w+:)(?P<target>[^)#]+)", re.DOTALL)
NAME = re.compile(r"(?<!\[)`([\w.]+)`")


def on_files(files, config):
    """Add the README, and each file or folder outside docs/ that a page links to."""
    files.append(File.generated(config, HOME, content=(ROOT / "README.md").read_text("utf-8")))
    waiting = list(files.documentation_pages())
    while waiting:
        page = waiting.pop()
        for link in CODE_OR_LINK.finditer(page.content_string):
            path = link["target"] and _resolved(page.src_uri, link["target"])
            # What does not exist is left for the strict build to report.
            if path and (ROOT / path).exists() and not files.get_file_from_path(_uri(path)):
                files.append(added := _outsider(config, path))
                waiting += [added] * added.is_documentation_page()
    return files


def on_page_markdown(markdown, page, **_):
    """Point each link at its target's place in the site."""
    uri = page.file.src_uri

    def moved(link):
        if not link["target"]:
            return link[0]
        target = _uri(_resolved(uri, link["target"]))
        return f"]({posixpath.relpath(target, posixpath.dirname(uri) or '.')}"

    markdown = CODE_OR_LINK.sub(moved, markdown)
    return _with_names_linked(markdown) if uri == "api.md" else markdown


def _resolved(uri, target):
    """A link's target, from the root of the repository. A page's links start at its source."""
    in_docs = (ROOT / "docs" / uri).exists()
    folder = posixpath.dirname(f"docs/{uri}" if in_docs else uri)
    return posixpath.normpath(posixpath.join(folder, target))


def _uri(path):
    """Where a path of the repository lies in the site."""
    if path == "README.md":
        return HOME
    if path.startswith("docs/"):
        return path.removeprefix("docs/")
    if (ROOT / path).is_dir():
        return f"{path}/{HOME}"
    return f"{path.removesuffix('.py')}.md" if Path(path).suffix in (".py", "") else path


def _outsider(config, path):
    """A page that lists a folder or shows a script or a text. Any other file is copied."""
    source, uri, unlisted = ROOT / path, _uri(path), InclusionLevel.NOT_IN_NAV
    if uri == path:
        return File.generated(config, uri, abs_src_path=str(source), inclusion=unlisted)
    if source.is_dir():
        body = "\n".join(f"- [{each.name}]({each.name})" for each in sorted(source.glob("*.py")))
    else:
        language = "python" if source.suffix == ".py" else "text"
        body = f"```{language}\n{source.read_text('utf-8')}```"
    return File.generated(config, uri, content=f"# {path}\n\n{body}\n", inclusion=unlisted)


def _with_names_linked(markdown):
    """Link each public name to its entry in the reference. It belongs to the module named last."""
    module = "thrustarc"

    def linked(found):
        nonlocal module
        name = found[1]
        if name.partition(".")[0] == "thrustarc":
            module = name
            return found[0]
        if name == "outage" or name.partition(".")[0] not in import_module(module).__all__:
            return found[0]
        # The bodies and the units are rows of their module's table.
        in_table = module in ("thrustarc.bodies", "thrustarc.units") and name != "from_kernel"
        return f"[{found[0]}][{module if in_table else f'{module}.{name}'}]"

    return NAME.sub(linked, markdown)
