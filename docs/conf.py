"""The manual as a site. Its source folder is the repository, so that links are the same there and here."""

import re
from pathlib import Path

from sphinx.application import Sphinx

import vptcheck

project, release = "vptcheck", vptcheck.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "docs/*.md", "docs/*.rst", "vptcheck/example_files/*.ipynb"]

myst_heading_anchors = 3
nb_execution_mode, nb_execution_raise_on_error, nb_execution_in_temp = "force", True, True
nb_execution_timeout = 300
smartquotes = False  # which would turn --from into a dash
highlight_language, default_role = "none", "code"
autodoc_typehints, autodoc_member_order, napoleon_use_ivar = "description", "bysource", True
autodoc_typehints_description_target = "documented"

html_theme, html_title = "furo", f"vptcheck {release}"
html_static_path, html_css_files = ["static"], ["notebook.css"]
html_show_copyright = html_copy_source = False

_REPOSITORY = Path(__file__).parents[1]


def _with_contents(readme: str) -> str:
    """The tables of the README's section on the manual are the site's navigation too."""
    for caption, rows in re.findall(r"^\| (\w+) \| topic \|\n(.*?)\n\n", readme, re.DOTALL | re.MULTILINE):
        pages = [f"{title} <{path}>" for title, path in re.findall(r"\[(.*?)\]\((.*?)\.\w+\)", rows)]
        if caption == "reference":
            pages.append("docs/api")
        readme += "\n".join(["", "```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```", ""])
    return readme


def _adapt(app: Sphinx, name: str, source: list[str]) -> None:
    # The reports are finished pages, and the site links to their HTML.
    source[0] = re.sub(r"\[([^]]+)\]\(((?:\.\./)?reports/[^)]+)\.md\)", r'<a href="\2.html">\1</a>', source[0])
    if name == root_doc:
        source[0] = _with_contents(source[0])


def _keep_bars(app: Sphinx, what: str, name: str, thing: object, options: object, lines: list[str]) -> None:
    """In a docstring |x| is a size, where reStructuredText would look for a substitution."""
    lines[:] = [line if line.startswith(">>>") else line.replace("|", "\\|") for line in lines]


def _add_finished_pages(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    for report in _REPOSITORY.glob("reports/**/*.html"):
        copy = app.outdir / report.relative_to(_REPOSITORY)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(report.read_bytes())
    (app.outdir / "index.html").write_bytes((app.outdir / f"{root_doc}.html").read_bytes())


def setup(app: Sphinx) -> None:
    app.connect("source-read", _adapt)
    app.connect("autodoc-process-docstring", _keep_bars)
    app.connect("build-finished", _add_finished_pages)
