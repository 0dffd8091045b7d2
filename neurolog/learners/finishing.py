"""Turns the chosen clauses into a program that reads well and terminates in plain Prolog."""

from collections.abc import Collection, Iterator, Sequence

from neurolog.budget import Budget, OutOfTime
from neurolog.grounding.arrays import TooLarge
from neurolog.grounding.evidence import Evidence
from neurolog.learners.ordering import in_flow_order
from neurolog.learners.program import Program, Score, verdicts
from neurolog.logic.clauses import Clause
from neurolog.logic.subsumption import reduce_clause, subsumes
from neurolog.logic.terms import Indicator, indicator, is_callable, subterms
from neurolog.problem.problem import Problem

_SECONDS_TO_FIND_CYCLES = 1.0


def finish(clauses: Sequence[Clause], evidence: Evidence) -> tuple[Program, Score]:
    """The plainest form that the engine runs without getting stuck, and its score there."""
    problem = evidence.problem
    *forms, last_resort = _forms(_tidy(clauses, problem), evidence)
    for program in forms:
        judged = []
        for verdict in verdicts(program.over(problem.background), problem, problem.examples):
            if verdict.error:
                break
            judged.append(verdict)
        else:
            return program, Score.of(judged)
    return last_resort, last_resort.score(problem)


def _tidy(clauses: Sequence[Clause], problem: Problem) -> list[Clause]:
    """No redundant literal or clause; targets first, and base clauses before recursive ones."""
    kept = list(dict.fromkeys(reduce_clause(clause).canonical() for clause in clauses))
    for clause in kept[::-1]:
        if any(other is not clause and subsumes(other, clause) for other in kept):
            kept.remove(clause)
    order = list(dict.fromkeys([*problem.targets, *(clause.predicate for clause in kept)]))
    reach = _reach(kept)

    def place(clause: Clause) -> tuple[int, int, int]:
        loops = [call for call in clause.calls() if clause.predicate in reach.get(call, ())]
        return order.index(clause.predicate), len(loops), clause.size

    return sorted(kept, key=place)


def _reach(clauses: Sequence[Clause]) -> dict[Indicator, set[Indicator]]:
    """For each defined predicate, all that it calls, directly or not."""
    reach: dict[Indicator, set[Indicator]] = {clause.predicate: set() for clause in clauses}
    for _ in range(len(reach)):
        for clause in clauses:
            for call in clause.calls():
                reach[clause.predicate] |= {call, *reach.get(call, ())}
    return reach


def _forms(clauses: list[Clause], evidence: Evidence) -> Iterator[Program]:
    problem = evidence.problem
    looping = tuple(_needed(problem.tabled, clauses, problem))
    reach = _reach([*clauses, *evidence.fixed])
    recursive = tuple(predicate for predicate, calls in reach.items() if predicate in calls)
    if not recursive:
        yield Program(tuple(clauses), looping)
        return
    flowing = tuple(in_flow_order(clause, problem.bias, reach) for clause in clauses)
    orders = list(dict.fromkeys([flowing, tuple(clauses)]))
    if not _has_cycles(clauses, evidence):
        yield from (Program(order, looping) for order in orders)
    yield from (Program(order, (*recursive, *looping)) for order in orders)


def _has_cycles(clauses: Sequence[Clause], evidence: Evidence) -> bool:
    try:
        return evidence.ground(clauses, Budget(_SECONDS_TO_FIND_CYCLES)).cyclic
    except (TooLarge, OutOfTime):
        return True


def _needed(
    predicates: Collection[Indicator], clauses: Sequence[Clause], problem: Problem
) -> list[Indicator]:
    """Those of the background predicates that the clauses may come to call."""
    background = problem.background
    called = [call for clause in clauses for call in clause.calls()] if predicates else []
    for predicate in called:
        if background.facts(predicate) is None:
            parts = subterms(("", *background.clauses(predicate)))
            mentioned = dict.fromkeys(indicator(part) for part in parts if is_callable(part))
            called += [other for other in mentioned if other not in called]
    return [predicate for predicate in predicates if predicate in called]
