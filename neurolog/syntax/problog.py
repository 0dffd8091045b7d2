"""The operators of ProbLog, which a reader gets only for a text that uses them."""

import re

from neurolog.syntax.reader import Reader

# ProbLog needs no space before \+, so those pairs of symbols are operators too.
_OPERATORS = (
    (1200, "xfx", "<- :-\\+ <-\\+"),
    (950, "xfx", ":: ::\\+"),
    (900, "fy", "not"),
    (200, "xf", ">"),  # closes an aggregate, as in sum<X>
    (450, "xfx", ".."),
    (500, "fy", "#"),  # so that a problem file, with its modes, reads as a program too
)
_ANNOTATION = re.compile(r"^[^%'\"\n]*::", re.MULTILINE)


def add_operators(reader: Reader) -> None:
    for priority, kind, names in _OPERATORS:
        for name in names.split():
            reader.operators.add(priority, kind, name)


def has_annotations(text: str) -> bool:
    """Whether a text uses `::` without declaring it as an operator of its own."""
    if "::" not in text or re.search(r"op\([^.]*::", text):
        return False
    return bool(_ANNOTATION.search(text))
