"""The interval Newton method: a proof that a box holds exactly one root."""

from collections.abc import Callable
from typing import Any

from flint import arb_mat

from vptcheck.numerics.precision import Undecided


def proved_root(
    guess: Any, step: Callable[[Any, Any], Any], box_about: Callable[[Any, Any], Any], steps: int, failure: str
) -> Any:
    """Polish a guess by so many Newton `steps`, and return a ball or a column of balls that holds one root.

    `step(point, box)` is the function at the point over its derivative on the box. `box_about(point, step)` returns
    a box that should hold the root, given the point's own step. If it does not, Undecided is raised with `failure`.
    """
    for _ in range(steps):
        guess = (guess - step(guess, guess)).mid()
    box = box_about(guess, step(guess, guess))
    image = guess - step(guess, box)
    # A box that holds its own image in its interior holds exactly one root, and that root lies in the image.
    pairs = zip(box.entries(), image.entries(), strict=True) if isinstance(box, arb_mat) else [(box, image)]
    if not all(inner.is_finite() and outer.contains_interior(inner) for outer, inner in pairs):
        raise Undecided(failure)
    return image
