"""What a word in a file stands for: an exact number, a label, or just itself."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from fractions import Fraction
from functools import lru_cache

from ...errors import InputError
from ...graphs.labels import Label
from ...numbers import MAX_DIGITS, Number, exact, simplest
from .source import Source

NUMERAL = re.compile(r"[+-]?(?:\d+(?:\.\d*|/\d+)?|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
NOT_FINITE = re.compile(r"[+-]?(?:nan|inf|infinity)", re.IGNORECASE)
MISSING = frozenset(("", "na", "n/a", "#n/a", "null", "none", "-", "–", "?"))
"""What tables write, in lower case, in a cell without a value."""
NUMPY_SCALAR = re.compile(r"\b(?:np|numpy)\.\w+\(([^()]*)\)", re.IGNORECASE)
"""A number as NumPy 2 prints it, which networkx passes on into GML and edge lists."""

_INTEGER = re.compile(r"0|-?[1-9]\d{0,99}", re.ASCII)
_DIGITS = re.compile(r"-?\d{1,100}", re.ASCII)
_PADDED = re.compile(r"0\d+", re.ASCII)
_WHOLE_FLOAT = re.compile(r"-?\d{1,30}\.0{1,30}|-?\d(?:\.\d{1,30})?[eE]\+\d\d", re.ASCII)


@lru_cache(maxsize=2**16)
def number(word: str) -> Number | None:
    """The number that a word spells, if it does and is within the limits."""
    whole, point, rest = word.partition(".")
    if len(word) < MAX_DIGITS and word.isascii() and whole.isdigit():
        if not point:
            return int(word)
        if rest.isdigit():
            return simplest(Fraction(int(whole + rest), 10 ** len(rest)))
    try:
        return exact(word)
    except InputError:
        return None


def value(word: str) -> Number | str:
    """An attribute: a number if it is one, except that a code with leading zeros stays text."""
    found = number(word)
    return word if found is None or _PADDED.fullmatch(word) else found


def weight(source: Source, line: int | None, word: str) -> Number | str:
    """A word in the place of a weight. One that is no number is kept, to fail only if a problem uses it."""
    found = number(word)
    if found is not None:
        return found
    if printed := NUMPY_SCALAR.fullmatch(word):
        return weight(source, line, printed[1])
    if "/" not in word and NUMERAL.fullmatch(word):
        try:
            exact(word)
        except InputError as error:
            raise source.error(line, str(error)) from None
    return word


def labels(words: Collection[str]) -> dict[str, Label]:
    """The label for each spelling: integers if all are written as such, and otherwise all stay text.

    >>> list(labels(["2", "10.0"]).values()), list(labels(["02", "10"]).values())
    ([2, 10], ['02', '10'])
    """
    if all(map(_INTEGER.fullmatch, words)):
        return {word: int(word) for word in words}
    if all(
        _INTEGER.fullmatch(word) or (_WHOLE_FLOAT.fullmatch(word) and type(number(word)) is int)
        for word in words
    ):
        return {word: number(word) for word in words}
    return {word: word for word in words}


def declared_labels(words: Collection[str]) -> dict[str, Label]:
    """Like `labels`, for nodes that are declared one by one and so must stay apart."""
    found = labels(words)
    return found if len(set(found.values())) == len(found) else {word: word for word in words}


def in_order(nodes: Iterable[Label]) -> list[Label]:
    """The order of nodes that no file declares: integers by value, then text."""

    def key(label: Label) -> tuple[int, int, str]:
        if type(label) is int:
            return 0, label, ""
        text = str(label)
        return (0, int(text), text) if _DIGITS.fullmatch(text) else (1, 0, text)

    return sorted(nodes, key=key)


def loosely(label: Label) -> Label:
    """What is left of a label once a spreadsheet or another system has saved it.

    >>> loosely("007") == loosely(7) == loosely("7.0")
    True
    """
    text = unicodedata.normalize("NFKC", str(label)).strip()
    found = number(text) if _DIGITS.fullmatch(text) or _WHOLE_FLOAT.fullmatch(text) else None
    return text if found is None else found


def lookalikes(words: Iterable[str]) -> list[tuple[str, str]]:
    """Pairs of words that differ only in case, character width, leading zeros or a final full stop."""
    first: dict[Label, str] = {}
    keys = ((loosely(word.casefold().rstrip(".")), word) for word in sorted(words))
    return [(first[key], word) for key, word in keys if first.setdefault(key, word) != word]


class Spellings:
    """Finds a node by its name as text or, where only one node fits, by its loose spelling.

    `names` are the labels unless they are given.
    """

    def __init__(self, nodes: Collection[Label], names: Iterable[object] | None = None) -> None:
        self._nodes = dict(zip(map(str, nodes if names is None else names), nodes, strict=True))
        self._loose: dict[Label, Label | None] | None = None

    def find(self, given: object) -> Label | None:
        text = str(given)
        if text in self._nodes:
            return self._nodes[text]
        if self._loose is None:
            self._loose = {}
            for name, label in self._nodes.items():
                key = loosely(name)
                self._loose[key] = None if key in self._loose else label
        return self._loose.get(loosely(text))
