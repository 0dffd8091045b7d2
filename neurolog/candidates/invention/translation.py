"""Picks the shortest way to write some expressions that the bias allows and Prolog can run."""

from collections.abc import Callable, Mapping
from itertools import islice
from typing import TypeAlias

from neurolog.candidates.description import DescriptionLength
from neurolog.candidates.invention.expressions import Expression
from neurolog.candidates.invention.flow import Flow
from neurolog.candidates.invention.folding import Folder
from neurolog.candidates.invention.limits import is_small_enough, within_bias
from neurolog.candidates.invention.naming import spare_names
from neurolog.candidates.invention.writing import programs
from neurolog.candidates.prices import ignored_arguments
from neurolog.grounding.evidence import Evidence
from neurolog.logic.clauses import Clause
from neurolog.logic.subsumption import reduce_clause
from neurolog.logic.terms import Indicator

Roots: TypeAlias = Mapping[Indicator, Expression]

_MAX_HELPERS = 6
_MAX_CHECKED = 8  # ways to write the same expressions


class Translator:
    def __init__(self, evidence: Evidence, fits: Callable[[Clause], bool] | None) -> None:
        problem = evidence.problem
        self.length = DescriptionLength(evidence)
        self._problem = problem
        self._lacks_negatives = bool(evidence.sampled.any())
        self._flow = Flow(problem.bias)
        self._folder = Folder(
            lambda c: is_small_enough(c, problem.bias) and (not fits or fits(c)), problem.targets
        )
        may_invent = problem.bias.invention or problem.bias.invented
        self._names = list(islice(spare_names(problem), _MAX_HELPERS if may_invent else 0))
        self._known: dict[tuple[object, ...], list[Clause] | None] = {}

    def shortest(self, roots: Roots) -> list[Clause] | None:
        key = tuple(roots.items())
        if key not in self._known:
            bits = self.length.program_bits
            best = None
            for clauses in sorted(programs(roots, self._names), key=bits)[:_MAX_CHECKED]:
                if best and bits(clauses) >= bits(best):
                    break
                best = min(filter(None, (best, self._checked(clauses))), key=bits, default=None)
            self._known[key] = best
        return self._known[key]

    def _checked(self, written: list[Clause]) -> list[Clause] | None:
        clauses = self._folder.folded([reduce_clause(clause) for clause in written], self._names)
        if clauses is None or not within_bias(clauses, self._problem):
            return None
        if self._lacks_negatives and any(map(ignored_arguments, clauses)):
            return None  # the cheapest way to prove more, and no example can speak against it
        return self._flow.ordered(clauses)
