"""Sphinx's settings for the site that `python tasks.py site` builds.

Its source folder is the whole repository, so that a link means what it means on GitHub. What only
Sphinx understands is added to the pages here, as they are read.
"""

import inspect
import re
import shutil
from importlib import import_module
from pathlib import Path
from typing import Any

from sphinx import addnodes
from sphinx.util.logging import getLogger

import scotmod

ROOT = Path(__file__).resolve().parent.parent


def pages(names: str) -> list[str]:
    return [f"docs/{name}" for name in names.split()]


def notebooks() -> list[str]:
    names = [path.stem for path in ROOT.glob("notebooks/*.ipynb")]
    names.sort(key=lambda name: int(name.partition("-")[0]))
    return [f"notebooks/{name}" for name in ("README", *names)]


CONTENTS = {
    "Tutorial": pages("tutorial"),
    "How-to guides": pages(
        "scenarios excel sweeps tax-policy trade-policy income-tax amoski-closures own-blocks "
        "forecasting from-gams-and-eviews data base-year sams supply-use multipliers "
        "other-economies"
    ),
    "Models": pages(
        "amoski amoski-policy two-regions amoski-results sfc ukmod generational medium-term"
    ),
    "Evidence": pages("published"),
    "Notebooks": notebooks(),
    "Reference": pages(
        "briefs reference formats reading scotland-2019 solvers speed upgrading architecture api"
    ),
}
"""The sidebar. A page that is not listed here fails the build."""

project = "scotmod"
release = scotmod.__version__
language = "en_GB"
extensions = ["myst_nb", "sphinx.ext.autodoc"]
root_doc = "README"
include_patterns = ["README.md", "docs/**.md", "notebooks/*.md", "notebooks/*.ipynb"]
exclude_patterns = [".*", "build", "**/.ipynb_checkpoints"]
smartquotes = False  # it would turn --set into a dash

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 6
nb_execution_mode = "off"

default_role = "literal"  # a docstring's `name` is code, as in Markdown
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
python_maximum_signature_line_length = 88
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"scotmod {release}"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_show_copyright = False
html_sourcelink_suffix = ""  # so that a notebook's source is a notebook


def autodoc(module: str) -> str:
    """A directive for each name in the module's `__all__`, with the functions first."""
    named = {name: getattr(import_module(module), name) for name in import_module(module).__all__}
    lines = [f".. py:module:: {module}", ""]
    for name, thing in sorted(named.items(), key=lambda pair: not inspect.isfunction(pair[1])):
        if module != "scotmod" and name in dir(scotmod) and getattr(scotmod, name) is thing:
            lines += [f"``{name}`` is :py:class:`scotmod.{name}`."]
        elif inspect.isclass(thing):
            foreign = [b.__name__ for b in thing.__mro__ if not b.__module__.startswith("scotmod")]
            lines += [f".. autoclass:: {name}", "   :members:", "   :undoc-members:"]
            lines += [f"   :inherited-members: {', '.join(foreign)}"]  # all but those of these
        else:
            lines += [f".. auto{'function' if inspect.isfunction(thing) else 'data'}:: {name}"]
        lines += [""]
    return "\n".join(["", "```{eval-rst}", *lines, "```", "", ""])


def add_directives(app: Any, name: str, source: list[str]) -> None:
    """The README gains the contents, and each module's section of the API its `__all__`."""
    if name == root_doc:
        for caption, entries in CONTENTS.items():
            lines = ["```{toctree}", ":hidden:", f":caption: {caption}", "", *entries, "```"]
            source[0] += "\n" + "\n".join(lines) + "\n"
    if name == "docs/api":
        section = re.compile(r"^## `([\w.]+)`\n.*?(?=^## |\Z)", re.M | re.S)
        source[0] = section.sub(lambda found: found[0] + autodoc(found[1]), source[0])


def link_folders(app: Any, tree: Any) -> None:
    """Treat links that are not to files as GitHub does.

    A link to a folder leads to its README, or else is plain text. Any other is broken there, even
    if Sphinx could find a page or a Python object of that name.
    """
    for link in list(tree.findall(addnodes.pending_xref)):
        if link["reftype"] != "myst" or link["refdomain"]:
            continue
        target = (ROOT / app.env.docname).parent.joinpath(link["reftarget"]).resolve()
        if not target.is_dir():
            getLogger(__name__).warning("broken link: %s", link["reftarget"], location=link)
        elif (readme := f"{target.relative_to(ROOT).as_posix()}/README") in app.env.found_docs:
            link.attributes.update(refdomain="doc", reftarget=readme, reftargetid=None)
            continue
        link.replace_self(link.children)


def add_index(app: Any, error: Exception | None) -> None:
    """A web server looks for index.html."""
    if not error:
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app: Any) -> None:
    app.connect("source-read", add_directives)
    app.connect("doctree-read", link_folders)
    app.connect("build-finished", add_index)
