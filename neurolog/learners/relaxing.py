"""Finds out whether the user's limits stood in the way, by a short search without them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from neurolog.budget import Budget
from neurolog.candidates.description import DescriptionLength
from neurolog.grounding.evidence import Evidence
from neurolog.learners.program import Score
from neurolog.learners.searching import leading, search
from neurolog.logic.clauses import Clause, is_negated
from neurolog.problem.problem import Problem

_SEARCH_SETTINGS = ("depth", "noise", "minpos", "nodes")
_TIME_SHARE = 0.5
_MISTAKES_LEFT = 0.5  # the share that may remain, for a limit to take the blame


class Relaxed(NamedTuple):
    obstacles: list[str]  # such as "max_body = 1"
    clauses: tuple[Clause, ...]
    mistakes: int


def limits_in_force(problem: Problem) -> dict[str, int]:
    bias = problem.bias
    limits = {"max_body": bias.max_body, "max_vars": bias.max_vars, "max_clauses": bias.max_clauses}
    limits |= {
        name: int(problem.settings[name]) for name in _SEARCH_SETTINGS if name in problem.settings
    }
    return {name: value for name, value in limits.items() if value is not None}


def relax(
    evidence: Evidence, train: Score, budget: Budget, *, with_negation: bool = False
) -> Relaxed | None:
    """A program that breaks a limit, and makes far fewer mistakes than were made with it."""
    problem = evidence.problem
    limits, negation = limits_in_force(problem), problem.bias.negation
    avoidable = len(train.mistakes) - train.stuck > evidence.least_mistakes
    if budget.expired or not avoidable or not (limits or (with_negation and not negation)):
        return None
    budget.report("searching without the limits")
    bias = replace(problem.bias, max_body=None, max_vars=None, max_clauses=None)
    bias = replace(bias, negation=negation or with_negation)
    settings = {name: value for name, value in problem.settings.items() if name not in limits}
    free = replace(evidence, problem=replace(problem, bias=bias, settings=settings))
    length = DescriptionLength(free)
    proposals, _, _ = search(free, length, budget.share(_TIME_SHARE), quickly=True)
    if not proposals:
        return None
    best = leading(proposals, length).scored
    if not length.is_convincing(best) or best.mistakes > _MISTAKES_LEFT * len(train.mistakes):
        return None
    # These leave no plain mark on a program, so they are blamed if nothing else can be.
    unseen = [f"{name} = {limits[name]}" for name in _SEARCH_SETTINGS if name in limits]
    obstacles = list(_broken_limits(best.clauses, problem)) or unseen
    return Relaxed(obstacles, best.clauses, best.mistakes) if obstacles else None


def _broken_limits(clauses: tuple[Clause, ...], problem: Problem) -> Iterator[str]:
    needed = {
        "max_body": max((len(clause.body) for clause in clauses), default=0),
        "max_vars": max((len(clause.variables()) for clause in clauses), default=0),
        "max_clauses": len(clauses),
    }
    for name, value in limits_in_force(problem).items():
        if needed.get(name, 0) > value:
            yield f"{name} = {value}"
    if not problem.bias.negation and any(is_negated(g) for c in clauses for g in c.body):
        yield "negation = false"
