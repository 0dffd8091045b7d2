"""Decides which arguments are attributes, whose values a clause may name, and not identifiers."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

from neurolog.logic.terms import Indicator, Var, arguments
from neurolog.problem.background import Background
from neurolog.problem.bias import Mode, Place
from neurolog.problem.domains import Domain, Domains, Position
from neurolog.problem.problem import Example

_FEW_VALUES = 12
_MOST_VALUES = 50


def attributes(predicate: Indicator, background: Background, domains: Domains) -> list[int]:
    """The arguments of a background predicate that may be constants."""
    facts, rules = background[predicate]
    if rules:
        return [
            argument
            for argument in range(1, predicate.arity)
            if all(type(rule.head[argument + 1]) not in (Var, tuple) for rule in rules)
        ]
    subjects = [
        Position(target, argument)
        for target in domains.targets
        for argument in range(target.arity)
        if not _is_outnumbered(Position(target, argument), domains)
    ]
    return [
        argument
        for argument in range(predicate.arity if predicate.arity > 1 and facts else 0)
        if _is_attribute(Position(predicate, argument), len(facts), domains)
        and not any(_identifies(Position(predicate, argument), s, domains) for s in subjects)
    ]


def classes(target: Indicator, examples: Sequence[Example], domains: Domains) -> list[int]:
    """The arguments of a target that only a constant in the head could give a value."""
    if domains.example_symbols:
        return []
    elsewhere = [
        domains.of(position)
        for position in domains.columns
        if position.symbol not in domains.targets and position.symbol.arity > 1
    ]
    return [
        position.argument
        for position in (Position(target, argument) for argument in range(target.arity))
        if _is_outnumbered(position, domains)
        and _is_attribute(position, len(examples), domains)
        and domains.of(position) not in elsewhere
    ]


def with_constants(mode: Mode, positions: Sequence[int]) -> Iterator[Mode]:
    """The mode with `#` at some of those arguments, and a variable left in one at least."""
    places = arguments(mode.template)
    sizes = range(1, len(positions) + 1) if len(positions) <= 3 else (1, len(positions))
    for size in sizes:
        for chosen in combinations(positions, size) if size < len(places) else ():
            marked = (Place("#", p.type) if n in chosen else p for n, p in enumerate(places))
            yield Mode((mode.template[0], *marked))


def _is_attribute(position: Position, rows: int, domains: Domains) -> bool:
    column = domains.columns[position]
    few = min(_MOST_VALUES, max(_FEW_VALUES, math.isqrt(rows)))
    if column.compounds or len(column) > few or len(column) * 3 > rows * 2:
        return False
    if position.argument == 0 and position.symbol.arity == 2:  # by convention, the subject
        return False
    same_type = domains.of_arguments(position.symbol).count(domains.of(position)) > 1
    # Numbers of different meanings often share a type, as when they serve as identifiers too.
    return not same_type or (column.has_numbers and _is_outnumbered(position, domains))


def _is_outnumbered(position: Position, domains: Domains) -> bool:
    """Whether another argument of the same predicate has at least twice as many values."""
    symbol = position.symbol
    sizes = [len(domains.columns.get(Position(symbol, n), Domain())) for n in range(symbol.arity)]
    return max(sizes) >= 2 * sizes[position.argument]


def _identifies(position: Position, subject: Position, domains: Domains) -> bool:
    """Whether an argument holds the things that the examples are about."""
    if domains.of(position) is not domains.of(subject):
        return False
    column, subjects = domains.columns[position], domains.columns[subject]
    return not column.has_numbers or column.shared_with(subjects) * 2 > len(subjects)
