"""When two differently stored labels name the same vertex, and two headers the same column."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from ..type_names import Vertex

LONGEST_NUMBER = 98  # digits; longer labels sort as text, since Python refuses huge ones as ints
# Soft hyphens, spaces of no width and marks of direction. Joiners too, except within scripts such
# as Persian, where they change the letters.
INVISIBLE = re.compile(
    r"[\xad\u034f\u061c\u180e\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]"
    r"|(?<![^ -~])[\u200c\u200d]|[\u200c\u200d](?![^ -~])"
)


def spelling(label: Vertex) -> str:
    """Return the text by which a label is matched: 7, 7.0 and "7" agree, and "007" is another."""
    words = INVISIBLE.sub("", str(label)).split()  # at spaces of every kind
    text = unicodedata.normalize("NFC", " ".join(words))
    if re.fullmatch(r"-?\d\.\d{18}e\+\d\d", text):  # as numpy.savetxt writes numbers
        text = str(float(text))
    return text.partition(".")[0] if re.fullmatch(r"-?\d+\.0", text) else text


def loose_spelling(label: Vertex) -> str:
    """Return a spelling without what spreadsheets and typists lose: zeros, case and spaces."""
    return re.sub(r"(?<![\d.])0+(?=\d)|\s", "", spelling(label).casefold())


def coordinates(label: Any) -> Any:
    """Return the int or tuple that a text spells, since files and polars have only text labels."""
    if not isinstance(label, str) or not re.fullmatch(r"-?\d+|\(-?\d+(, ?-?\d+)+\)", label):
        return label
    return tuple(map(int, label[1:-1].split(","))) if "," in label else int(label)


def plain(name: Any) -> str:
    """Return a header's name without case, spaces, punctuation or a unit in brackets."""
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", unicodedata.normalize("NFKC", str(name)).casefold())


def counts_from(first: int, texts: Iterable[str]) -> bool:
    """Whether texts are the whole numbers in order, as those that number rows are."""
    return all(text == str(number) for number, text in enumerate(texts, first))


def natural_order(label: str) -> tuple[int, int, str]:
    """Sort key that puts whole numbers first, by value, and then other text."""
    if label.isdecimal() and len(label) <= LONGEST_NUMBER:
        return 0, int(label), label
    return 1, 0, label
