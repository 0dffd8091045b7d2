"""Orders a body so that values flow from a clause's inputs to its outputs.

Searches run clauses on ground heads, and may call a predicate backwards to find a subgoal.
A user asks for outputs, and then the recursive call must come first to supply that predicate.
"""

from collections.abc import Collection

from neurolog.grounding.relations import input_positions
from neurolog.logic.clauses import Clause, is_negated
from neurolog.logic.terms import Indicator, Term, Var, arguments, indicator, variables
from neurolog.problem.bias import Bias


def in_flow_order(clause: Clause, bias: Bias, learned: Collection[Indicator]) -> Clause:
    is_helper = clause.predicate not in bias.bodies  # whose callers decide what its inputs are
    bound = set(variables(("", *_head_inputs(clause, bias))))
    recursive = any(call in learned for call in clause.calls())
    if is_helper or not (recursive or _runs_backwards(clause, bias)):
        return clause
    waiting, ordered = list(clause.body), []
    while waiting:
        calls = [literal for literal in waiting if indicator(literal) in learned]
        ready = [
            literal
            for at, literal in enumerate(waiting)
            if literal not in calls and _is_ready(literal, bound, waiting[:at], clause, bias)
        ]
        best_calls = sorted(calls, key=lambda call: not bound.intersection(variables(call)))
        literal = (ready or best_calls or waiting)[0]
        waiting.remove(literal)
        ordered.append(literal)
        bound.update(variables(literal))
    return Clause(clause.head, tuple(ordered))


def _runs_backwards(clause: Clause, bias: Bias) -> bool:
    bound = set(variables(clause.head))
    for at, literal in enumerate(clause.body):
        if bound.intersection(variables(literal)) and not _is_ready(
            literal, bound, list(clause.body[:at]), clause, bias
        ):
            return True
        bound.update(variables(literal))
    return False


def _head_inputs(clause: Clause, bias: Bias) -> list[Term]:
    args = arguments(clause.head)
    mode = next((mode for mode in bias.heads if mode.predicate == clause.predicate), None)
    inputs = input_positions(mode) if mode else range(len(args))
    return [args[at] for at in inputs]


def _is_ready(
    literal: Term, bound: set[Var], earlier: list[Term], clause: Clause, bias: Bias
) -> bool:
    if is_negated(literal):
        shared = set(variables(("", clause.head, *earlier)))
        return bound.issuperset(shared.intersection(variables(literal)))
    args = arguments(literal)
    known = {at for at, arg in enumerate(args) if bound.issuperset(variables(arg))}
    modes = [m for ms in bias.bodies.values() for m in ms if m.predicate == indicator(literal)]
    if not modes:
        return len(known) == len(args)
    connected = len(args) < 2 or bool(bound.intersection(variables(literal)))
    return connected and any(known.issuperset(input_positions(mode)) for mode in modes)
