"""Coefficients in JSON."""

import json
import re
from typing import Any

from vptcheck.core.errors import InputError
from vptcheck.reading.columns import ERROR_NAMES, MAX_COLUMNS, ORDER_NAMES, VALUE_NAMES, Row, from_rows
from vptcheck.reading.layouts import Entry, Listing, too_many
from vptcheck.reading.text import MAX_TERMS

_MOST_ITEMS = MAX_TERMS * MAX_COLUMNS


def from_json(text: str) -> Listing | None:
    """Read the text as JSON, or return None if it is not meant as that."""
    if not text.lstrip().startswith(("{", "[")):
        return None
    if text.count(",") > _MOST_ITEMS:
        raise too_many()

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(pairs)) < len(pairs):
            raise InputError("repeats a key or an order in a JSON object")
        return dict(pairs)

    try:
        data = json.loads(text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=without_repeats)
    except (json.JSONDecodeError, RecursionError) as error:
        if re.match(r'\s*+(\[\s*+)?\{\s*+"', text):
            raise InputError(
                f"line {getattr(error, 'lineno', 1)}: the JSON is damaged ({getattr(error, 'msg', '')})"
            ) from None
        return None
    if isinstance(data, list) or all(key.strip().isdigit() for key in data):
        return _from_items(data)
    title = data.get("title") or data.get("name")
    return _from_named(data)._replace(title=title if isinstance(title, str) else None)


def _from_named(data: dict[str, Any]) -> Listing:
    """Read one list under a key, perhaps with lists of orders and errors beside it."""
    lists = {key: item for key, item in data.items() if isinstance(item, list | dict)}
    named = [key for key in lists if VALUE_NAMES.fullmatch(key)] or list(lists)
    if len(named) != 1:
        raise InputError('needs one list of numbers; put it under the key "coefficients"')
    values = lists[named[0]]
    beside = [key for key in lists if key != named[0] and (ORDER_NAMES.fullmatch(key) or ERROR_NAMES.fullmatch(key))]
    if not beside:
        return _from_items(values)
    keys = list(values) if isinstance(values, dict) else range(len(values))
    for key in beside:
        if (list(lists[key]) if isinstance(lists[key], dict) else range(len(lists[key]))) != keys:
            raise InputError(f"the lists {named[0]!r} and {key!r} do not match in length")
    # An object of values is keyed by order, unless the orders stand beside it.
    is_keyed = isinstance(values, dict) and not any(map(ORDER_NAMES.fullmatch, beside))
    records = [{key: lists[key][i] for key in (named[0], *beside)} | ({"n": i} if is_keyed else {}) for i in keys]
    return _from_items(records)


def _from_items(data: list[Any] | dict[str, Any]) -> Listing:
    items: list[Any] = [list(pair) for pair in data.items()] if isinstance(data, dict) else data
    if len(items) > MAX_TERMS:
        raise too_many()
    places = [f"entry {i}" for i in range(1, len(items) + 1)]
    if all(isinstance(item, str) for item in items):
        return Listing(list(map(Entry, places, items)))
    header: list[str] = []
    if all(isinstance(item, dict) for item in items):
        header = list(dict.fromkeys(key for item in items for key in item))
        if len(header) > MAX_COLUMNS or not any(map(VALUE_NAMES.fullmatch, header)):
            raise InputError('entry 1: expected a few keys, and "value" among them')
        items = [["" if item.get(key) is None else str(item[key]) for key in header] for item in items]
    for place, item in zip(places, items, strict=True):
        if not (isinstance(item, list) and all(isinstance(part, str) for part in item) and item):
            raise InputError(f"{place}: expected a number, or an order and a number, like the other entries")
    return from_rows(list(map(Row, places, items)), header)
