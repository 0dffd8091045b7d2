"""Moves literals into helpers of their own, for clauses that are too long or of the wrong shape."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import combinations, permutations

from neurolog.logic.clauses import Clause, is_negated
from neurolog.logic.terms import Indicator, Term, indicator, make_term, variables

_MAX_FOLDS = 3  # in one clause
_LONGEST = 6  # literals in a body that is worth trying
_UNNAMED = ""


class Folder:
    def __init__(self, fits: Callable[[Clause], bool], targets: Collection[Indicator]) -> None:
        self._targets = targets
        self._fits = fits
        self._hopeless: set[tuple[Clause, int]] = set()

    def folded(self, clauses: Sequence[Clause], spare_names: Sequence[str]) -> list[Clause] | None:
        """An equivalent program in which every clause fits, if one is found."""
        taken = {clause.predicate.name for clause in clauses}
        names = [name for name in spare_names if name not in taken]
        helpers: dict[Clause, str] = {}
        result = []
        for clause in clauses:
            attempts = (self._fold(clause, n, helpers, names) for n in range(_MAX_FOLDS + 1))
            found = next(filter(None, attempts), None)
            if found is None:
                return None
            result.append(found[0])
            helpers = found[1]
        return result + [Clause((name, *c.head[1:]), c.body) for c, name in helpers.items()]

    def _fold(
        self, clause: Clause, folds: int, helpers: dict[Clause, str], names: Sequence[str]
    ) -> tuple[Clause, dict[Clause, str]] | None:
        if not folds or len(clause.body) > _LONGEST:
            return (clause, helpers) if self._fits(clause) else None
        if (clause.canonical(), folds) in self._hopeless:
            return None
        for helper, rest in _splits(clause, self._targets):
            definition = helper.canonical()
            if not self._fits(helper) or (definition not in helpers and len(helpers) >= len(names)):
                continue
            name = helpers.get(definition) or names[len(helpers)]
            shorter = Clause(clause.head, (make_term(name, helper.head[1:]), *rest))
            if found := self._fold(shorter, folds - 1, helpers | {definition: name}, names):
                return found
        self._hopeless.add((clause.canonical(), folds))
        return None


def _splits(clause: Clause, targets: Collection[Indicator]) -> Iterator[tuple[Clause, list[Term]]]:
    """Each way to take out two literals, or to turn one round, with the literals that stay."""
    fixed = None if clause.predicate in targets else clause.predicate  # helpers form no cycles
    movable = [g for g in clause.body if not is_negated(g) and indicator(g) != fixed]
    for moved in (*combinations(movable, 2), *combinations(movable, 1)):
        rest = [literal for literal in clause.body if literal not in moved]
        outside = variables(("", clause.head, *rest))
        shared = [var for var in variables(("", *moved)) if var in outside]
        for args in permutations(shared) if len(shared) in (1, 2) else ():
            if len(moved) > 1 or args != moved[0][1:]:
                yield Clause((_UNNAMED, *args), moved), rest
