"""Coefficients in JSON."""

import json
import re
from typing import Any

from vptcheck.core.errors import InputError
from vptcheck.reading.layouts import (
    VALUE_NAMES,
    Layout,
    as_cell,
    too_many,
)
from vptcheck.reading.text import MAX_TERMS


def from_json(text: str) -> Layout | None:
    if not text.lstrip().startswith(("{", "[")):
        return None

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(pairs)) < len(pairs):
            raise InputError("repeats a key or an order in a JSON object")
        return dict(pairs)

    try:
        data = json.loads(text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=without_repeats)
    except (json.JSONDecodeError, RecursionError) as error:
        if re.match(r'\s*(\[\s*)?\{\s*"', text):
            raise InputError(
                f"line {getattr(error, 'lineno', 1)}: the JSON is damaged ({getattr(error, 'msg', '')})"
            ) from None
        return None
    title = None
    if isinstance(data, dict) and not all(key.strip().isdigit() for key in data):
        lists = [key for key, item in data.items() if isinstance(item, list | dict)]
        named = [key for key in lists if VALUE_NAMES.fullmatch(key)] or lists
        if len(named) != 1:
            raise InputError('needs one list of numbers; put it under the key "coefficients"')
        title, data = data.get("title") or data.get("name"), data[named[0]]
    items = [list(pair) for pair in data.items()] if isinstance(data, dict) else data
    if len(items) > MAX_TERMS:
        raise too_many()
    cells = [as_cell(f"entry {i}", item) for i, item in enumerate(items, 1)]
    return Layout(cells, title if isinstance(title, str) else None)
