"""Clauses that remember their modes, and the limits that the bias puts on them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from neurolog.candidates.literals import fill
from neurolog.grounding.arrays import Ids, distinct_rows
from neurolog.grounding.bindings import Bindings
from neurolog.grounding.evidence import Evidence
from neurolog.logic.clauses import Clause
from neurolog.logic.terms import Term, Var, subterms
from neurolog.problem.bias import Mode, Place
from neurolog.problem.problem import Problem

if TYPE_CHECKING:
    from neurolog.candidates.relational.thresholds import Comparer

_LONGEST_BODY = 14
_MOST_HEADS = 200


class Literal(NamedTuple):
    term: Term
    inputs: tuple[Var, ...]  # what must be bound before it runs
    typed: tuple[tuple[Var, str], ...]  # the variables that are bound once it has run
    local: int = 0  # how many other variables it has, under a negation
    guard: Term | None = None  # a goal that keeps it from raising an error
    comparer: "Comparer | None" = None  # if its constant is a threshold, which can be moved

    @property
    def fast_goal(self) -> Term:
        """A comparison is made on whole columns, even if the user's predicate stands for it."""
        if self.comparer is None:
            return self.term
        limit = next(part for part in subterms(self.term) if type(part) in (int, float))
        return (self.comparer.operator, self.inputs[0], limit)


class Rule(NamedTuple):
    head: Literal
    body: tuple[Literal, ...] = ()

    @property
    def clause(self) -> Clause:
        goals = (goal for literal in self.body for goal in (literal.guard, literal.term))
        return Clause(self.head.term, tuple(goal for goal in goals if goal is not None))

    @property
    def length(self) -> int:
        return len(self.body) + sum(literal.guard is not None for literal in self.body)

    @property
    def types(self) -> dict[Var, str]:
        return dict(pair for literal in (self.head, *self.body) for pair in literal.typed)

    @property
    def variable_count(self) -> int:
        return len(self.types) + sum(literal.local for literal in self.body)

    def extended(self, literals: Iterable[Literal]) -> "Rule":
        return Rule(self.head, tuple(dict.fromkeys((*self.body, *literals))))

    def depths(self) -> dict[Var, int]:
        """The length of the chain of literals from the head to each variable."""
        depths = {var: 0 for var, _ in self.head.typed}
        for literal in self.body:
            depth = 1 + max((depths.get(var, 0) for var, _ in literal.typed), default=0)
            for var, _ in literal.typed:
                depths.setdefault(var, depth)
        return depths

    def head_bits(self) -> dict[Var, int]:
        return {var: 1 << at for at, var in enumerate(list(dict(self.head.typed))[:62])}

    def lacking(self) -> int:
        """The bits of the head variables that the body does not mention."""
        used = {var for literal in self.body for var, _ in literal.typed}
        return sum(bit for var, bit in self.head_bits().items() if var not in used)

    def ordered(self, given: Iterable[Var]) -> "Rule | None":
        """With a body that runs from left to right once `given` are bound, if there is one.

        Tests come early, and a literal that shares no variable late. A test that needs its inputs
        waits for the body to supply them, so that the clause also answers open queries.
        """
        bound, waiting, body = dict.fromkeys(given), list(self.body), []
        supplied: set[Var] = set()

        def urgency(literal: Literal) -> tuple[bool, bool, int]:
            own = dict(literal.typed)
            known = [at for at, var in enumerate(bound) if var in own]
            is_test = len(known) == len(own)
            waits = is_test and not supplied.issuperset(literal.inputs)
            return bool(known) and not waits, is_test, -min(known, default=0)

        while waiting:
            ready = [lit for lit in waiting if all(var in bound for var in lit.inputs)]
            if not ready:
                return None
            body.append(max(ready, key=urgency))
            waiting.remove(body[-1])
            bound.update(body[-1].typed)
            supplied.update(dict(body[-1].typed))
        return Rule(self.head, tuple(body))


class Language:
    """The limits on one clause."""

    def __init__(self, problem: Problem) -> None:
        self.bias = bias = problem.bias
        self.max_body = _LONGEST_BODY if bias.max_body is None else bias.max_body
        self.max_vars = bias.max_vars or 1_000
        self.depth = int(problem.settings.get("depth", 1_000))
        self.nodes = int(problem.settings.get("nodes", 10**9))

    def has_room_for(self, rule: Rule) -> bool:
        return rule.length <= self.max_body and rule.variable_count <= self.max_vars

    def admit(self, rule: Rule) -> Rule | None:
        """The rule in an order that runs, if it keeps to every limit."""
        counts = Counter(rule.types.values())
        if not self.has_room_for(rule) or any(counts[kind] > 1 for kind in self.bias.single_types):
            return None
        if self.bias.datalog and rule.lacking():
            return None
        ordered = rule.ordered(rule.head.inputs)
        return (
            ordered if ordered and max(ordered.depths().values(), default=0) <= self.depth else None
        )


def literal_of(template: Term, places: Sequence[Place], values: Sequence[Term]) -> Literal:
    pairs = [pair for pair in zip(values, places, strict=True) if type(pair[0]) is Var]
    return Literal(
        fill(template, values),
        tuple([var for var, place in pairs if place.direction == "+"]),
        tuple([(var, place.type) for var, place in pairs]),
    )


def heads(evidence: Evidence) -> list[Rule]:
    """A rule with no body for each head that some positive example fits."""
    positives = evidence.goals[evidence.positive]
    found: dict[Clause, Rule] = {}
    for mode in evidence.problem.bias.heads:
        places = mode.places
        for values in _head_arguments(mode, positives, evidence):
            rule = Rule(literal_of(mode.template, places, values))
            found.setdefault(rule.clause.canonical(), rule)
    return list(found.values())


def _head_arguments(mode: Mode, positives: Ids, evidence: Evidence) -> Iterator[list[Term]]:
    places, universe = mode.places, evidence.universe
    slots = [Var() for _ in places]
    table = Bindings.of_head(fill(mode.template, slots), positives, universe)
    if not table.count:
        return
    columns = [table.columns[slot] for slot in slots]
    fixed = [at for at, place in enumerate(places) if place.direction == "#"]
    choices: list[Mapping[int, Term]] = [{}]
    if fixed:
        rows = commonest_rows([columns[at] for at in fixed], _MOST_HEADS)
        choices = [{at: universe.terms[columns[at][row]] for at in fixed} for row in rows]
    repeats: list[Mapping[int, Term]] = [
        {second: slots[first]}
        for first, second in combinations(range(len(places)), 2)
        if first not in fixed and second not in fixed and places[first].type == places[second].type
        if (columns[first] == columns[second]).any()
    ]
    for constants in choices:
        for repeat in ({}, *repeats):
            yield [{**constants, **repeat}.get(at, slot) for at, slot in enumerate(slots)]


def commonest_rows(columns: Sequence[Ids], most: int) -> Ids:
    """One row of each of the most frequent kinds."""
    firsts, kinds = distinct_rows(columns)
    return firsts[np.lexsort((firsts, -np.bincount(kinds)))[:most]]
