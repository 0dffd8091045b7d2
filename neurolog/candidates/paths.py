"""Short clauses that describe an example, chosen without a look at any label.

A path leads from an argument of the head through one or two facts. Two paths may meet in the
same value, or one may reach a value that its like from another argument does not.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, product
from typing import NamedTuple

import numpy as np

from neurolog.candidates.literals import agree, fill, fillings
from neurolog.grounding.arrays import Ids, TooLarge, distinct_rows
from neurolog.grounding.bindings import Bindings
from neurolog.grounding.relations import Relations
from neurolog.logic.clauses import NOT, is_negated
from neurolog.logic.terms import Term, Var, indicator
from neurolog.logic.unification import substitute
from neurolog.problem.bias import Mode

_LONGEST = 2
_MOST_PATHS = 300  # of each length, from one argument
_MOST_CONSTANTS = 24  # choices for the constants of one mode
_MOST_ANSWERS = 40  # for the average example, of a path that is followed further
_LEAST_SHARE = 0.02  # of the examples, that a constant must occur with
_QUANTILES = (0.25, 0.5, 0.75)


class Path(NamedTuple):
    body: tuple[Term, ...]
    ends: dict[Var, str]  # the variables that its last literal brings in, with their types
    table: Bindings


class Description(NamedTuple):
    body: tuple[Term, ...]
    number: Var | None = None  # set if it holds one number for each example
    counted: bool = False  # whether an example may have several proofs


class Paths:
    def __init__(
        self,
        head: Term,
        typed: dict[Var, str],
        goals: Ids,
        modes: Sequence[Mode],
        relations: Relations,
    ) -> None:
        self._typed = typed
        self._goals = goals
        self._modes = [mode for mode in modes if not is_negated(mode.template)]
        self._relations = relations
        self._start = Bindings.of_head(head, goals, relations.universe)

    def descriptions(self, *, negation: bool, thresholds: bool) -> Iterator[Description]:
        """The simplest first."""
        for mode in self._modes:
            if all(place.direction != "#" for place in mode.places):
                for values in islice(fillings(mode, self._typed), _MOST_CONSTANTS):
                    yield Description((fill(mode.template, values),))
        fronts = [[Path((), {var: kind}, self._start)] for var, kind in self._typed.items()]
        known: list[list[Path]] = [[] for _ in fronts]
        for length in range(1, _LONGEST + 1):
            fronts = [list(islice(self._longer(front), _MOST_PATHS)) for front in fronts]
            known = [old + new for old, new in zip(known, fronts, strict=True)]
            for some, others in combinations(known, 2):
                for one, other in product(some, others):
                    if length in (len(one.body), len(other.body)):
                        yield from _meetings(one, other, negation)
            for path in (path for front in fronts for path in front):
                yield from self._alone(path, thresholds)

    def _longer(self, paths: Sequence[Path]) -> Iterator[Path]:
        for path in paths:
            if path.table.count > _MOST_ANSWERS * len(self._goals):
                continue
            seen = set()
            for (var, kind), mode in product(path.ends.items(), self._modes):
                for entry in _entries(mode, kind):
                    shape = var, mode.predicate, entry, *(p.direction == "#" for p in mode.places)
                    if shape not in seen and not _goes_back(path, var, mode, entry):
                        seen.add(shape)
                        yield from self._steps(path, var, mode, entry)

    def _steps(self, path: Path, var: Var, mode: Mode, entry: int) -> Iterator[Path]:
        values = [var if at == entry else Var() for at in range(len(mode.places))]
        literal = fill(mode.template, values)
        new = [(v, place) for v, place in zip(values, mode.places, strict=True) if v is not var]
        ends = {v: place.type for v, place in new if place.direction != "#"}
        constants = [v for v, place in new if place.direction == "#"]
        try:
            table = path.table.join(literal, self._relations)
        except TooLarge:
            return
        if not table.count:
            return
        if not constants:
            yield Path((*path.body, literal), ends, table)
            return
        firsts, kinds = distinct_rows([table.columns[v] for v in constants])
        support = np.bincount(kinds[distinct_rows([kinds, table.origin])[0]])
        terms = self._relations.universe.terms
        for kind in np.lexsort((firsts, -support))[:_MOST_CONSTANTS]:
            if support[kind] >= max(2, _LEAST_SHARE * len(self._goals)):
                chosen = {v: terms[table.columns[v][firsts[kind]]] for v in constants}
                body = (*path.body, substitute(literal, chosen))
                yield Path(body, ends, table.take(kinds == kind))

    def _alone(self, path: Path, thresholds: bool) -> Iterator[Description]:
        repeats = bool((np.diff(path.table.origin) == 0).any())
        yield Description(path.body, counted=repeats)
        for var in path.ends if thresholds and not repeats else ():
            numbers = self._relations.universe.numbers(path.table.columns[var])
            if np.isfinite(numbers).all():
                yield Description(path.body, number=var)
                for cut in np.unique(np.quantile(numbers, _QUANTILES, method="higher")).tolist():
                    yield Description((*path.body, (">=", var, cut)))


def _entries(mode: Mode, kind: str) -> list[int]:
    """The places through which a lone variable of this type can call the mode."""
    inputs = [at for at, place in enumerate(mode.places) if place.direction == "+"]
    outputs = [at for at, place in enumerate(mode.places) if place.direction == "-"]
    usable = [] if len(inputs) > 1 else inputs or outputs
    return [at for at in usable if agree(mode.places[at].type, kind)]


def _goes_back(path: Path, var: Var, mode: Mode, entry: int) -> bool:
    """Whether the step would only return along the literal that led to the variable."""
    last: Term = path.body[-1] if path.body else ()
    same = len(last) == len(mode.places) + 1 and last[0] == mode.predicate.name
    return same and last[entry + 1] is var


def _meetings(one: Path, other: Path, negation: bool) -> Iterator[Description]:
    pairs = [(a, b) for a, b in product(one.ends, other.ends) if one.ends[a] == other.ends[b]]
    is_matching = len(dict(pairs)) == len({b for _, b in pairs}) == len(pairs) > 1
    for joined in [*([pair] for pair in pairs), *([pairs] if is_matching else [])]:
        renamed = {b: a for a, b in joined}
        theirs = tuple(substitute(literal, renamed) for literal in other.body)
        yield Description((*one.body, *theirs), counted=True)
        if negation and _are_alike(one.body, theirs, joined):
            for kept, denied in ((one.body, theirs), (theirs, one.body)):
                yield Description((*kept, *denied[:-1], (NOT, denied[-1])), counted=True)


def _are_alike(
    one: Sequence[Term], other: Sequence[Term], joined: Sequence[tuple[Var, Var]]
) -> bool:
    """Whether two paths reach their meeting point in the same way, so that they can be compared."""
    if list(map(indicator, one)) != list(map(indicator, other)):
        return False
    return all(one[-1].index(var) == other[-1].index(var) for var, _ in joined)
