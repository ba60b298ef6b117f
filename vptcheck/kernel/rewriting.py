"""The step that finds the series of a function from its form in other functions."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from vptcheck.kernel.context import Undecided
from vptcheck.kernel.forms import Form
from vptcheck.kernel.scales import NoExpansion
from vptcheck.kernel.tree import Formula

_MOST_REWRITINGS = 40  # within each other; two forms may lead to each other without end

S = TypeVar("S")


class Rewriter(ABC, Generic[S]):
    """Something that returns the series of a formula, and may put a function's form in the place of the function."""

    _depth = 0

    @abstractmethod
    def __call__(self, formula: Formula) -> S:
        """Return the series of a formula."""

    def _rewritten(self, name: str, form: Form | None, *arguments: object) -> S:
        """Return the series of the function with this name, by way of its form, which is None if it has none."""
        if form is None or self._depth > _MOST_REWRITINGS:
            raise NoExpansion(f"no series of {name} is known there")
        try:
            formula = form(*arguments)
        except Undecided as error:
            raise NoExpansion(*error.args) from None
        self._depth += 1
        try:
            return self(formula)
        finally:
            self._depth -= 1
