"""Classes of characters."""

from collections.abc import Callable, Iterator

from neurolog.engine.builtins.table import Relation, Solutions, Table
from neurolog.engine.builtins.text import as_character, atomic_text, from_code
from neurolog.engine.machine import Machine
from neurolog.logic.terms import Term, Var

CHARACTERS = Table()

_ENUMERATED = 256

_CLASSES: dict[str, Callable[[str], bool]] = {
    "alnum": str.isalnum,
    "alpha": lambda char: char.isalnum() or char == "_",
    "csym": lambda char: char.isalnum() or char == "_",
    "csymf": lambda char: char.isalpha() or char == "_",
    "ascii": str.isascii,
    "white": lambda char: char in " \t",
    "space": str.isspace,
    "cntrl": lambda char: char < " " or char == "\x7f",
    "digit": lambda char: "0" <= char <= "9",
    "lower": str.islower,
    "upper": str.isupper,
    "graph": lambda char: char.isprintable() and not char.isspace(),
    "punct": lambda char: char.isprintable() and not char.isspace() and not char.isalnum(),
    "end_of_line": lambda char: char in "\n\r",
    "newline": lambda char: char == "\n",
    "period": lambda char: char in ".!?",
    "quote": lambda char: char in "'\"`",
}


def _classes(char: str, show: Callable[[str], Term]) -> Iterator[Term]:
    yield from (name for name, holds in _CLASSES.items() if holds(char))
    if char in "0123456789abcdefABCDEF":
        yield ("xdigit", int(char, 16))
    if _CLASSES["digit"](char):
        yield ("digit", int(char))
    lower, upper = show(char.lower()[0]), show(char.upper()[0])
    if char.isupper():
        yield ("upper", lower)
    if char.islower():
        yield ("lower", upper)
    yield from (("to_lower", lower), ("to_upper", upper))


def _classifier(show: Callable[[str], Term]) -> Relation:
    def classify(machine: Machine, given: Term, kind: Term) -> Solutions:
        if type(given) is Var:
            chars = map(chr, range(_ENUMERATED))
            return ((show(char), found) for char in chars for found in _classes(char, show))
        char = from_code(given) if type(given) is int else as_character(atomic_text(given))
        return [
            (given, found)
            for found in _classes(char, show)
            if type(kind) is not str or found == kind
        ]

    return classify


CHARACTERS.relation("char_type")(_classifier(str))
CHARACTERS.relation("code_type")(_classifier(ord))
