"""Prolog terms as plain Python values, which are the fastest to build and take apart.

An atom is a `str`, a number an `int` or `float`, and `f(a, b)` the tuple `("f", "a", "b")`.
Python's own `==` and `hash` recurse on tuples and hold 1 equal to 1.0, so code that may meet
very deep terms, or must tell those apart, uses `term_key`.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias


class Var:
    """A variable, known by its identity. Only the engine binds one, by setting `ref`."""

    __slots__ = ("ref",)

    def __init__(self) -> None:
        self.ref: Term | None = None

    def __repr__(self) -> str:
        return f"_G{id(self):x}"


class String:
    """A double-quoted string, which is neither an atom nor a list."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text

    def __eq__(self, other: object) -> bool:
        return type(other) is String and other.text == self.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __repr__(self) -> str:
        return f"String({self.text!r})"


# Code dispatches on `type(term) is ...` and on functor names, which no checker can narrow.
Term: TypeAlias = Any  # Var | str | int | float | String | Compound
Compound: TypeAlias = tuple[Any, ...]

NIL = "[]"
CONS = "[|]"


class Indicator(NamedTuple):
    """Names a predicate or a function symbol."""

    name: str
    arity: int

    def __str__(self) -> str:
        return f"{self.name}/{self.arity}"


def deref(term: Term) -> Term:
    while type(term) is Var and term.ref is not None:
        term = term.ref
    return term


def is_callable(term: Term) -> bool:
    return type(term) is str or type(term) is tuple


def indicator(term: Term) -> Indicator:
    return Indicator(term[0], len(term) - 1) if type(term) is tuple else Indicator(term, 0)


def arguments(term: Term) -> tuple[Term, ...]:
    return term[1:] if type(term) is tuple else ()


def make_term(name: str, args: Iterable[Term]) -> Term:
    """A compound, or an atom if there are no arguments."""
    term = (name, *args)
    return term if len(term) > 1 else name


def make_list(items: Iterable[Term], tail: Term = NIL) -> Term:
    for item in reversed(list(items)):
        tail = (CONS, item, tail)
    return tail


def split_list(term: Term) -> tuple[list[Term], Term]:
    """The items of a list and its tail, which is `NIL` for a proper list."""
    items = []
    term = deref(term)
    while type(term) is tuple and len(term) == 3 and term[0] == CONS:
        items.append(deref(term[1]))
        term = deref(term[2])
    return items, term


def subterms(term: Term) -> Iterator[Term]:
    """The term and all that it holds, parents first, from left to right."""
    stack = [term]
    while stack:
        term = deref(stack.pop())
        yield term
        if type(term) is tuple:
            stack.extend(term[:0:-1])


def variables(term: Term) -> list[Var]:
    """The distinct unbound variables, in order of appearance."""
    return list(dict.fromkeys(part for part in subterms(term) if type(part) is Var))


def is_ground(term: Term) -> bool:
    return not any(type(part) is Var for part in subterms(term))


def map_leaves(term: Term, replace: Callable[[Term], Term]) -> Term:
    """A copy of the term, with each unbound variable and constant passed through `replace`."""
    term = deref(term)
    if type(term) is not tuple:
        return replace(term)
    stack = []
    built = [term[0]]
    while True:
        if len(built) < len(term):
            part = deref(term[len(built)])
            if type(part) is tuple:
                stack.append((term, built))
                term, built = part, [part[0]]
            else:
                built.append(replace(part))
        elif stack:
            done = tuple(built)
            term, built = stack.pop()
            built.append(done)
        else:
            return tuple(built)


def term_key(term: Term) -> Hashable:
    """A flat key that two terms share exactly when they are equal up to renaming."""
    numbers: dict[Var, int] = {}
    key: list[Hashable] = []
    for part in subterms(term):
        if type(part) is tuple:
            key.append((part[0], len(part)))
        elif type(part) is Var:
            key.append((numbers.setdefault(part, len(numbers)),))
        elif type(part) is float:
            key.append((part.hex(),))
        else:
            key.append(part)
    return tuple(key)
