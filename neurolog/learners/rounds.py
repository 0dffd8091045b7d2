"""The searches that `auto` draws its clauses from, cheapest first."""

import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from neurolog.budget import Budget
from neurolog.candidates import metarules
from neurolog.candidates.description import DescriptionLength, Scored
from neurolog.candidates.invention import search as invention
from neurolog.candidates.recursion import search as recursion
from neurolog.candidates.relational.search import PlainSearch
from neurolog.grounding.evidence import Evidence
from neurolog.logic.clauses import Clause
from neurolog.problem.problem import Problem


class Round(NamedTuple):
    name: str  # completes "searching ..."
    # Given the best program so far, returns whole programs, best first. It stops after a fixed
    # amount of work, so that results repeat, and returns what it has if time runs out before.
    propose: Callable[[Evidence, Scored | None, Budget], Sequence[Sequence[Clause]]]
    min_size: int  # the fewest literals in a program that no earlier round can find
    time_share: float = 0.5  # of the time that is left

    def could_improve(self, best: Scored, length: DescriptionLength) -> bool:
        if best.even_noise:
            return False
        # With no mistakes, errors are sampled atoms that the program proves.
        inexact = best.mistakes > length.least_mistakes if best.mistakes else best.error_bits > 0
        return inexact or sum(clause.size for clause in best.clauses) > self.min_size


def rounds(problem: Problem) -> Iterator[Round]:
    if problem.bias.metarules:  # the other searches then run only if these leave errors
        yield Round("instances of the metarules", metarules.propose, 1)
        wide = partial(metarules.propose, reach=invention.WIDE)
        yield Round("longer programs from the metarules", wide, sys.maxsize)
        yield from (round_._replace(min_size=sys.maxsize) for round_ in _unhinted(problem))
    else:
        yield from _unhinted(problem)


def _unhinted(problem: Problem) -> Iterator[Round]:
    plain = PlainSearch()
    yield Round("plain clauses", plain.quick, 1)
    if _may_recurse_or_match(problem):
        yield Round("recursive clauses", partial(recursion.propose, effort=recursion.QUICK), 2)
    yield Round("invented predicates", invention.propose, 5)
    wide = partial(invention.propose, reach=invention.WIDE)
    yield Round("invented predicates, more widely", wide, invention.SHORT_ENOUGH)
    if _may_recurse_or_match(problem):
        yield Round(
            "longer recursive clauses", partial(recursion.propose, effort=recursion.WIDE), 7
        )
    yield Round("plain clauses, more widely", plain.wide, 6)


def _may_recurse_or_match(problem: Problem) -> bool:
    called = (mode.predicate for modes in problem.bias.bodies.values() for mode in modes)
    return bool(problem.bias.constructors) or any(call in problem.targets for call in called)
