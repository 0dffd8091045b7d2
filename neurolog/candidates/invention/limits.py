"""Whether a program with helpers keeps within a bias."""

from collections import Counter
from collections.abc import Sequence

from neurolog.candidates.literals import is_datalog
from neurolog.logic.clauses import Clause
from neurolog.logic.terms import Indicator
from neurolog.problem.bias import Bias
from neurolog.problem.modes import called
from neurolog.problem.problem import Problem


def within_bias(clauses: Sequence[Clause], problem: Problem) -> bool:
    bias = problem.bias
    return (
        _at_most(len(clauses), bias.max_clauses)
        and all(is_small_enough(clause, bias) for clause in clauses)
        and (not bias.datalog or all(map(is_datalog, clauses)))
        and _has_room_for_helpers(clauses, problem)
        and all(_calls_are_allowed(target, clauses, problem) for target in problem.targets)
    )


def is_small_enough(clause: Clause, bias: Bias) -> bool:
    return _at_most(len(clause.body), bias.max_body) and _at_most(
        len(clause.variables()), bias.max_vars
    )


def _at_most(count: int, limit: int | None) -> bool:
    return limit is None or count <= limit


def _has_room_for_helpers(clauses: Sequence[Clause], problem: Problem) -> bool:
    helpers = {clause.predicate for clause in clauses}.difference(problem.targets)
    if not problem.bias.invented:
        return problem.bias.invention or not helpers
    offered = Counter(helper.arity for helper in problem.bias.invented)
    return Counter(helper.arity for helper in helpers) <= offered


def _calls_are_allowed(target: Indicator, clauses: Sequence[Clause], problem: Problem) -> bool:
    """A helper may call what the target that uses it may."""
    allowed = {called(mode) for mode in problem.bias.bodies[target]}
    helpers = {clause.predicate for clause in clauses}.difference(problem.targets)
    users = [target]
    for user in users:
        for call in (call for c in clauses if c.predicate == user for call in c.calls()):
            if call not in helpers and call not in allowed:
                return False
            if call in helpers and call not in users:
                users.append(call)
    return True
