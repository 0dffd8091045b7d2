"""Python values to Prolog terms and back, at any depth."""

import math
from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeAlias

from neurolog.api.arguments import as_text, wrong_type
from neurolog.errors import NeurologError
from neurolog.logic import terms
from neurolog.logic.terms import CONS, NIL, String, Var, make_list, split_list, term_key, variables
from neurolog.syntax.writer import write_term

# The parts of a value, and what builds its counterpart from theirs.
_Opened: TypeAlias = tuple[Sequence[Any], Callable[[list[Any]], Any]]


class Term:
    """A compound term: `Term("point", 1, 2)` is `point(1, 2)`. Its `str` is Prolog text."""

    __slots__ = ("_args", "_name")
    __match_args__ = ("name", "args")

    def __init__(self, name: str, /, *args: Any) -> None:
        self._name = _atom(as_text("the name of a Term", name))
        self._args = args
        if not args:
            raise NeurologError("a Term needs arguments", hint=f"the atom is the str {name!r}")

    @property
    def name(self) -> str:
        return self._name

    @property
    def args(self) -> tuple[Any, ...]:
        return self._args

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return str(_convert(self, _open_repr))

    def __str__(self) -> str:
        term = _convert(self, _open_answer)
        return write_term(term, spacing=True, names=dict.fromkeys(variables(term), "_"))

    def _key(self) -> Hashable:
        return term_key(_convert(self, _open_answer))


class _Quoted(str):
    """A Prolog string, which is one again, and not an atom, if it is passed back."""


def to_prolog(value: object) -> terms.Term:
    """A ground term. A `str` is an atom, whatever it spells."""
    return _convert(value, _open_value)


def to_python(term: terms.Term) -> Any:
    """The value of a term without bound variables. An unbound one is None."""
    return _convert(term, _open_term)


def plain(value: object) -> Any:
    """An array, a tensor or one of their scalars as built-in values. Anything else as it is."""
    return value.tolist() if hasattr(value, "tolist") and not isinstance(value, type) else value


def _convert(root: object, open_up: Callable[[Any], _Opened]) -> Any:
    stack: list[tuple[object, _Opened, list[Any]]] = [(root, open_up(root), [])]
    inside = {id(root)}
    while True:
        value, (parts, build), done = stack[-1]
        if len(done) < len(parts):
            part = parts[len(done)]
            if id(part) in inside:
                raise NeurologError("a list that holds itself cannot be a term")
            inside.add(id(part))
            stack.append((part, open_up(part), []))
            continue
        inside.remove(id(value))
        stack.pop()
        if not stack:
            return build(done)
        stack[-1][2].append(build(done))


def _open_repr(value: object) -> _Opened:
    if type(value) is Term:
        return (value.name, *value.args), lambda parts: f"Term({', '.join(parts)})"
    if type(value) is list:
        return value, lambda parts: f"[{', '.join(parts)}]"
    return _leaf(repr(value))


def _leaf(value: object) -> _Opened:
    return (), lambda _: value


def _atom(text: str) -> str:
    return str.__str__(text)  # the engine knows an atom by its exact type


def _open_value(value: Any) -> _Opened:
    match value := plain(value):
        case _Quoted():
            return _leaf(String(_atom(value)))
        case str():
            return _leaf(_atom(value))
        case bool():
            return _leaf("true" if value else "false")
        case int():
            return _leaf(int(value))
        case float() if not math.isnan(value):
            return _leaf(float(value))
        case list() | tuple() | range():
            return value, make_list
        case Term():
            return value.args, lambda args: (value.name, *args)
    missing = value is None or isinstance(value, float)
    hint = 'leave a missing value out, or give it a name such as "unknown"' if missing else None
    raise wrong_type("a term", "a str, a number, a bool, a list or a Term", value, hint)


def _open_answer(value: Any) -> _Opened:
    """Answers may also hold unbound variables and NaN."""
    if value is None:
        return _leaf(Var())
    return _leaf(value) if type(value) is float else _open_value(value)


def _open_term(term: terms.Term) -> _Opened:
    if type(term) is tuple:
        items, tail = split_list(term)
        if not items:
            return term[1:], lambda args: _compound(term[0], args)
        return (items, list) if tail == NIL else ([*items, tail], _partial_list)
    if type(term) is String:
        return _leaf(_Quoted(term.text))
    return _leaf(None if type(term) is Var else [] if term == NIL else term)


def _compound(name: str, args: list[Any]) -> Term:
    """Prolog can make `f()`, which the constructor refuses as a likely slip for the atom."""
    term = object.__new__(Term)
    term._name, term._args = name, tuple(args)
    return term


def _partial_list(items: list[Any]) -> Any:
    tail = items.pop()
    for item in reversed(items):
        tail = Term(CONS, item, tail)
    return tail
