"""flint drops the trailing zeros of a series; callers need a fixed length."""

from collections.abc import Sequence
from typing import Any


def padded(coefficients: Sequence[Any], length: int, zero: Any) -> list[Any]:
    return [*coefficients, *[zero] * length][:length]
