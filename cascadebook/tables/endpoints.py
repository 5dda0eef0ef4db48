"""What a table's header says about which two columns hold the ends of its edges."""

import re
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

from .dates import is_date
from .labels import plain

Pair = tuple[int, int]

# What the two ends of an edge are usually called. The last pair is the US Census Bureau's.
ENDS = [
    ("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("start", "end"),
    ("origin", "destination"), ("source", "destination"), ("parent", "child"), ("tail", "head"),
    ("1", "2"), ("a", "b"), ("u", "v"), ("i", "j"), ("countygeo", "neighborgeo"),
]  # fmt: skip
PERIODS = [("start", "end"), ("from", "to")]  # these may also say when an edge exists
ROW_NUMBERS = ("", "id", "edge")  # what a column that only numbers the edges is called
BESIDE_A_MATRIX = 3  # columns: the rows' numbers, their labels and their totals
COLUMNS_COMPARED = 8  # the ends are among a table's first few columns


def _usual_pairs(header: Sequence[Any]) -> list[Pair]:
    names = ["" if name.isdecimal() else name for name in map(plain, header)]
    names = [re.sub("node|vertex|id", "", name) for name in names]
    return [(names.index(a), names.index(b)) for a, b in ENDS if a in names and b in names]


def usual_ends(header: Sequence[Any]) -> Pair | None:
    """Return the columns with a usual pair of names, such as FromNodeId and ToNodeId."""
    pairs = _usual_pairs(header)
    return pairs[0] if pairs else None


def could_be_a_vertex(name: Any) -> bool:
    """Whether a usual name for an end is a common label too, as a and node1 are."""
    text = str(name)
    return len(text) == 1 or text[-1:].isdecimal()


def named_ends(header: Sequence[Any], column: Callable[[int], list[str]]) -> tuple[Pair, bool]:
    """Choose among a header's usual pairs, and say whether that is sure. `column` gives cells.

    Of two pairs it is the first, unless that may be an edge's times and the other is more usual.
    """
    pairs = _usual_pairs(header)
    most_usual, first = pairs[0], min(pairs, key=sorted)
    if first == most_usual:
        return first, not _may_mislead(header, column)
    may_be_times = tuple(plain(header[place]) for place in first) in PERIODS
    return most_usual if may_be_times else first, False


def _may_mislead(header: Sequence[Any], column: Callable[[int], list[str]]) -> bool:
    """Whether the usual names for the ends may mean something else.

    The names a and b may be vertices above a matrix, and start and end may be an edge's times.
    """
    (tail, head), *other_pairs = _usual_pairs(header)
    first, second = column(tail), column(head)
    if could_be_a_vertex(header[tail]):
        return max(3, len(header) - BESIDE_A_MATRIX) <= len(first) <= len(header)
    names = [plain(name) for name in header]
    others = [place for place, name in enumerate(names) if name not in ROW_NUMBERS]
    others = [place for place in others if place not in (tail, head)][:COLUMNS_COMPARED]
    if (names[tail], names[head]) not in PERIODS or len(others) < 2:
        return False
    if not first or not all(map(_could_be_a_period, first, second)):
        return False
    shared = _overlap(first, second)
    if other_pairs or is_date(first[0]) or shared == 0:
        return True
    return any(_overlap(*pair) > shared for pair in combinations(map(column, others), 2))


def _overlap(first: Sequence[str], second: Sequence[str]) -> float:
    """Return the share of two columns' labels that occur in both. An edge's ends share many."""
    return len(set(first) & set(second)) / len(set(first) | set(second))


def _could_be_a_period(start: str, end: str) -> bool:
    """Whether two cells are dates, or numbers in order. A period may have no end yet."""
    begins, stops = as_number(start), as_number(end)
    if begins is None:
        return is_date(start)
    return end == "" or (stops is not None and not stops < begins)


def are_other_numbers(cells: Sequence[str], labels: Sequence[str]) -> bool:
    """Whether cells are numbers of a kind, whole or fractional, that none of the labels is."""
    kinds = set(map(_kind, set(cells)))
    kind = "fraction" if "fraction" in kinds else "whole"
    return "word" not in kinds and kind not in map(_kind, set(labels))


def _kind(text: str) -> str:
    number = as_number(text)
    if number is None:
        return "word"
    return "fraction" if number % 1 > 0 else "whole"


def as_number(text: str) -> float | None:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None
