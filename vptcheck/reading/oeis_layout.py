"""An entry of the On-Line Encyclopedia of Integer Sequences, in its internal format."""

import re
from itertools import islice

from vptcheck.core.errors import InputError
from vptcheck.reading.layouts import Entry, Listing, too_many
from vptcheck.reading.text import MAX_TERMS

_FIELD = re.compile(r"^%([A-Z]) ++(?:A\d{6}\b *+)?(.*+)", re.MULTILINE)
_UNSIGNED, _SIGNED = "STU", "VWX"  # an old entry lists the absolute values first, and then the terms
_NO_SERIES = {
    "frac": "its terms are only the numerators or the denominators of fractions",
    "cons": "its terms are the digits of one constant",
    "cofr": "its terms are those of a continued fraction",
    **dict.fromkeys(("tabl", "tabf"), "its terms are the rows of a table, one after the other"),
}


def from_oeis(content: str) -> Listing | None:
    """Read an entry of the OEIS, or return None. To every other layout these lines are comments."""
    if not re.search(r"^%S ++(?:A\d{6} ++)?-?\d++,", content, re.MULTILINE) or not re.search(
        r"^%[IS] ++A\d{6}\b|\A\s*+%[IS] ", content, re.MULTILINE
    ):
        return None
    fields: dict[str, str] = {}
    for field in islice(_FIELD.finditer(content), 10 * MAX_TERMS):
        if field[1] in fields and field[1] in _UNSIGNED + _SIGNED + "O":
            raise InputError("holds several entries of the OEIS; keep one")
        fields.setdefault(field[1], field[2].strip())
    letters = [letter for letter in (_SIGNED if "V" in fields else _UNSIGNED) if letter in fields]
    if "".join(letters) not in _SIGNED + " " + _UNSIGNED:
        raise InputError(f"a line of terms is missing before %{letters[-1]}")
    if sum(fields[letter].count(",") for letter in letters) > MAX_TERMS:
        raise too_many()
    entries = [(letter, term.strip()) for letter in letters for term in fields[letter].rstrip(",").split(",")]
    offset = re.match(r"\d{1,9}\b", fields.get("O", "0"))
    if not offset:
        raise InputError("the offset in the line %O is negative or damaged; a series starts at an order from 0 up")
    cells = [Entry(f"the line %{letter}", term, str(n)) for n, (letter, term) in enumerate(entries, int(offset[0]))]
    keywords = re.findall(r"\w+", fields.get("K", "")[:500])
    warnings = [f"the entry has the keyword {word}: {_NO_SERIES[word]}" for word in _NO_SERIES if word in keywords]
    warnings += ["there is no line %O with the offset, so the first term was taken as a₀"] * ("O" not in fields)
    return Listing(cells, fields.get("N"), tuple(warnings))
