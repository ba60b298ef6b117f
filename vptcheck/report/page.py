"""A page as a list of blocks, written as Markdown and as one self-contained HTML file."""

import base64
import html
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from vptcheck.core import files
from vptcheck.core.tables import Table, markdown_text, printable
from vptcheck.report.plots import Plot


@dataclass(frozen=True)
class Heading:
    text: str
    anchor: str
    level: int = 2


@dataclass(frozen=True)
class Part:
    """A block that its own pair of templates draws: `name`.html and `name`.md."""

    name: str
    content: object


Block = str | Heading | Table | Plot | Part


def _mathml(latex: str) -> str:
    from latex2mathml.converter import convert

    return convert(latex, display="block").replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("vptcheck.report"),
        autoescape=lambda name: bool(name and name.endswith(".html")),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"md": markdown_text, "mathml": _mathml}
    return environment


def write_page(folder: files.PathLike, name: str, title: str, blocks: Sequence[Block]) -> None:
    """Write `name`.html, `name`.md, and the figures of the latter into figures/."""
    folder, environment = Path(folder), _environment()
    drawings = {block.name: block.svg for block in blocks if isinstance(block, Plot)}

    def as_html(block: Block) -> str:
        match block:
            case Heading(text, anchor, level):
                return f'<h{level} id="{anchor}">{html.escape(text)}</h{level}>'
            case Table():
                return f'<div class="scroll" tabindex="0">{block.html()}</div>'
            case Plot():
                data = base64.b64encode(drawings[block.name].encode()).decode()
                return environment.get_template("figure.html").render(plot=block, data=data)
            case Part(template, content):
                return environment.get_template(f"{template}.html").render(it=content)
        return f"<p>{html.escape(printable(block))}</p>"

    def as_markdown(block: Block) -> str:
        match block:
            case Heading(text, anchor, level):
                return f'<a id="{anchor}"></a>\n\n{"#" * level} {markdown_text(text)}'
            case Table():
                return block.markdown()
            case Plot():
                return f"![{block.name}](figures/{block.name}.svg)\n\n{markdown_text(block.caption)}"
            case Part(template, content):
                return environment.get_template(f"{template}.md").render(it=content).strip()
        return markdown_text(block)

    body = []
    for are_plots, run in groupby(blocks, lambda block: isinstance(block, Plot)):
        joined = "\n".join(map(as_html, run))
        body.append(f'<div class="figures">{joined}</div>' if are_plots else joined)
    page = environment.get_template("page.html").render(title=printable(title), body="\n".join(body))
    markdown = "\n\n".join([f"# {markdown_text(title)}", *map(as_markdown, blocks)]) + "\n"
    for figure, drawing in drawings.items():
        files.write(folder / "figures" / f"{figure}.svg", drawing)
    files.write(folder / f"{name}.html", page)
    files.write(folder / f"{name}.md", markdown)
