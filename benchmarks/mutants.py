"""Small wrong changes to the formulas: another operator, another constant, a lost sign or a lost factor."""

import ast
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

PACKAGE = Path(__file__).parents[1] / "vptcheck"


class Engine(NamedTuple):
    """The modules that hold an engine's formulas, and what guards them."""

    files: list[Path]
    claims: str | None
    """The group of `verify` that uses it. The paper has little use for some of them."""
    tests: list[str]


def _files(*patterns: str, without: tuple[str, ...] = ()) -> list[Path]:
    return sorted(path for pattern in patterns for path in PACKAGE.glob(f"{pattern}.py") if path.stem not in without)


_GREEN = _files("dynamics/proved/*", "dynamics/model/ends", "dynamics/model/tails", "dynamics/passage")
_INTEGRALS = _files(
    *(f"kernel/{name}" for name in ("integrals", "integrands", "developing", "series", "tails", "tail_forms"))
)
# Modules that only store or print are left out.
ENGINES = {
    "stationary": Engine(
        _files("stationary/*", "vpt/*", without=("checkpoint", "convergence", "explanation", "shortcut")),
        "stationary",
        ["stationary", "vpt", "summation"],
    ),
    "recursion": Engine(
        _files("recursion/*", without=("cache", "storage", "export", "limits", "paper_variables")),
        "recursion",
        ["recursion"],
    ),
    "density": Engine([path for path in _files("dynamics/**/*") if path not in _GREEN], "density", ["dynamics"]),
    "green": Engine(_GREEN, "density", ["dynamics/proved", "dynamics/test_precise.py", "dynamics/test_rates.py"]),
    "formulas": Engine(
        [path for path in _files("kernel/*") if path not in _INTEGRALS], None, ["kernel", "claims", "dynamics/proved"]
    ),
    "integrals": Engine(
        _INTEGRALS,
        None,
        [
            "kernel/test_integrals.py",
            "kernel/test_tables.py",
            "claims/test_enclose.py",
            "claims/test_integral_claims.py",
        ],
    ),
    "models": Engine(_files("models/*"), None, ["models"]),
    "summation": Engine(
        _files("summation/**/*", without=("text", "result", "singularities_result")), None, ["summation"]
    ),
}
_PRINTING = {"__repr__", "__str__", "blocks", "headline", "to_json"}
_OPPOSITE = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult}


class Mutant(NamedTuple):
    """`old` becomes `new`, where it starts at byte `column` of `line`."""

    engine: str
    file: str
    line: int
    column: int
    old: str
    new: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}  {' '.join(self.old.split())[:70]}  →  {self.new[:70]}"

    def source(self) -> bytes:
        lines = (PACKAGE / self.file).read_bytes().splitlines(keepends=True)
        start, whole = sum(map(len, lines[: self.line - 1])) + self.column, b"".join(lines)
        return whole[:start] + f"({self.new})".encode() + whole[start + len(self.old.encode()) :]


def _computing(node: ast.AST) -> Iterator[ast.AST]:
    """All nodes but those of messages and tables."""
    if isinstance(node, ast.Raise | ast.JoinedStr) or (isinstance(node, ast.FunctionDef) and node.name in _PRINTING):
        return
    yield node
    for child in ast.iter_child_nodes(node):
        yield from _computing(child)


def _changes(node: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.BinOp(left, operator, right) if type(operator) in _OPPOSITE:
            yield ast.BinOp(left, _OPPOSITE[type(operator)](), right)
            if isinstance(operator, ast.Mult | ast.Div):
                yield left
        case ast.UnaryOp(ast.USub(), operand):
            yield operand
        case ast.Constant(value) if type(value) is int:
            yield ast.Constant(value + 1)
        case ast.Constant(value) if type(value) is float:
            yield ast.Constant(2 * value or 1.0)


def all_mutants(engine: str) -> list[Mutant]:
    found = []
    for path in ENGINES[engine].files:
        text, file = path.read_text("utf-8"), path.relative_to(PACKAGE).as_posix()
        for node in _computing(ast.parse(text)):
            for change in _changes(node):
                old = ast.get_source_segment(text, node)
                found.append(Mutant(engine, file, node.lineno, node.col_offset, old, ast.unparse(change)))
    return found


def by_text(engine: str, file: str, old: str, new: str) -> Mutant:
    """The change of the one place where `old` stands."""
    lines = (PACKAGE / file).read_bytes().splitlines()
    ((number, line),) = ((number, line) for number, line in enumerate(lines, 1) if old.encode() in line)
    return Mutant(engine, file, number, line.index(old.encode()), old, new)
