"""NumPy's arrays, in memory or in a .npy file."""

import io
import math
import warnings
from tokenize import TokenError
from typing import Any

from vptcheck.core.errors import InputError
from vptcheck.reading.columns import MAX_COLUMNS, Row, from_rows
from vptcheck.reading.layouts import Entry, Listing, too_many
from vptcheck.reading.text import MAX_TERMS

MAGIC = b"\x93NUMPY"


def from_npy(data: bytes) -> Listing:
    from numpy.lib import format as npy

    stream = io.BytesIO(data)
    try:
        with warnings.catch_warnings(action="ignore"):
            read_header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
            shape, _, dtype = read_header(stream)
            if dtype.hasobject:
                raise InputError("holds pickled objects, which could run code; save the numbers as floats or as text")
            if max(shape, default=0) > MAX_TERMS or math.prod(shape) > MAX_TERMS * MAX_COLUMNS:
                raise too_many()
            if stream.tell() + math.prod(shape) * dtype.itemsize != len(data):
                raise InputError("is a .npy file that is cut off, or holds more than one array")
            array = npy.read_array(io.BytesIO(data), allow_pickle=False)
    except InputError:
        raise
    except (ValueError, TypeError, EOFError, SyntaxError, TokenError, RecursionError) as error:
        raise InputError(f"is a damaged .npy file ({str(error)[:100]})") from None
    return from_array(array)


def from_array(array: Any) -> Listing:
    """Read an array. One dimension is the series, and two are a table."""
    if array.dtype.names and array.ndim == 1:
        rows = [Row(f"row {i}", list(map(_text, record))) for i, record in enumerate(array)]
        return from_rows(rows, array.dtype.names)
    if array.ndim not in (1, 2) or array.dtype.kind not in "iufcUO":
        raise InputError(f"is an array of {array.dtype} with {array.ndim} dimensions, and no list of numbers")
    if max(array.shape) > MAX_TERMS:
        raise too_many()
    if array.ndim == 1:
        return Listing([Entry(f"entry {i}", _text(number)) for i, number in enumerate(array)])
    return from_rows([Row(f"row {i}", list(map(_text, row))) for i, row in enumerate(array)])


def _text(number: Any) -> str:
    """Return the shortest decimal that identifies the number, whatever NumPy's print options are."""
    import numpy as np

    if isinstance(number, complex | np.complexfloating):
        return f"{_text(number.real)} {'-' if number.imag < 0 else '+'} {_text(abs(number.imag))} i"
    if isinstance(number, np.float16):  # the rules for rounding know single and double precision only
        return f"{float(number)!r} ± {float(np.spacing(abs(number)))!r}"
    if isinstance(number, np.floating) and not isinstance(number, float):
        return np.format_float_scientific(number, trim="-") if abs(number) > 1e6 else np.format_float_positional(number)
    return repr(float(number)) if isinstance(number, float) else str(number)
