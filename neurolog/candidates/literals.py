"""Literals made by filling the places of modes with typed variables, and clauses made of them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from neurolog.grounding.arrays import Ids, as_ids
from neurolog.grounding.bindings import Bindings
from neurolog.grounding.evidence import Evidence
from neurolog.logic.clauses import Clause, is_negated
from neurolog.logic.terms import CONS, Indicator, Term, Var, arguments, map_leaves, variables
from neurolog.logic.unification import unify
from neurolog.problem.bias import Bias, Mode, Place
from neurolog.problem.modes import flat_mode

ANY = ""  # the type of an argument that nothing declares


class Literal(NamedTuple):
    term: Term
    inputs: tuple[frozenset[Var], ...]  # it can run once any of these sets is bound
    learned: bool = False


def fill(template: Term, values: Iterable[Term]) -> Term:
    """The template with these values in its places, from left to right."""
    supply = iter(values)
    return map_leaves(template, lambda leaf: next(supply) if type(leaf) is Place else leaf)


def literal_of(mode: Mode, values: Sequence[Term], *, learned: bool = False) -> Literal:
    """A learned predicate is a table of atoms, so it needs no input."""
    places = zip(mode.places, values, strict=True)
    inputs = frozenset(v for p, v in places if p.direction == "+" and not learned)
    return Literal(fill(mode.template, values), (inputs,), learned)


def merged(literals: Iterable[Literal]) -> list[Literal]:
    """Each term once, with all the ways in which it can run."""
    found: dict[Term, Literal] = {}
    for literal in literals:
        earlier = found.get(literal.term, literal)
        inputs = tuple(dict.fromkeys(earlier.inputs + literal.inputs))
        found[literal.term] = literal._replace(inputs=inputs)
    return list(found.values())


def signature(predicate: Indicator, bias: Bias) -> Mode:
    """A mode of a learned predicate with one plain place for each argument."""
    modes = [*bias.heads, *(mode for modes in bias.bodies.values() for mode in modes)]
    own = next((mode for mode in modes if mode.predicate == predicate), None)
    parts = arguments(own.template) if own else [None] * predicate.arity
    types = [part.type if type(part) is Place else ANY for part in parts]
    return flat_mode(predicate.name, ["+"] * predicate.arity, types)


def modes_for(predicate: Indicator, bias: Bias) -> list[Mode]:
    """The modes of its bodies. A helper has those of all targets."""
    everyone = [mode for modes in bias.bodies.values() for mode in modes]
    return list(dict.fromkeys(bias.bodies.get(predicate, everyone)))


def calls_for(predicate: Indicator, learned: Iterable[Indicator], bias: Bias) -> list[Mode]:
    """The learned predicates that it may call: any helper, and the targets that have a mode."""
    allowed = [mode.predicate for mode in modes_for(predicate, bias)]
    return [signature(each, bias) for each in learned if each in allowed or each not in bias.bodies]


def agree(first: str, second: str) -> bool:
    return first == second or ANY in (first, second)


def fillings(mode: Mode, typed: Mapping[Var, str]) -> Iterator[tuple[Var, ...]]:
    """Every way to put variables of the right types in the places."""
    return product(*([v for v in typed if agree(typed[v], p.type)] for p in mode.places))


def in_call_order(head: Term, literals: Iterable[Literal]) -> list[Literal] | None:
    """An order that runs once the head is ground, or None: tests first, and calls late."""
    bound, waiting, ordered = set(variables(head)), list(literals), []

    def urgency(literal: Literal) -> tuple[bool, ...]:
        own = variables(literal.term)
        # By convention a predicate's inputs are its first arguments.
        unknown = [not bound.issuperset(variables(arg)) for arg in arguments(literal.term)]
        rest = unknown if literal.learned else ()
        return literal.learned, not bound.issuperset(own), bound.isdisjoint(own), *rest

    while waiting:
        ready = [literal for literal in waiting if any(map(bound.issuperset, literal.inputs))]
        if not ready:
            return None
        ordered.append(min(ready, key=urgency))
        waiting.remove(ordered[-1])
        if not is_negated(ordered[-1].term):
            bound.update(variables(ordered[-1].term))
    return ordered


def within_limits(clause: Clause, types: Iterable[str], bias: Bias) -> bool:
    """Whether the clause, whose variables have these types, is small enough for the bias."""
    counts = Counter(types)
    return (
        (bias.max_body is None or len(clause.body) <= bias.max_body)
        and (bias.max_vars is None or len(clause.variables()) <= bias.max_vars)
        and all(counts[name] <= 1 for name in bias.single_types)
    )


def solve_equations(clause: Clause) -> Clause:
    """Moves `A = [B|C]` and `B = D` out of the body and into the terms of the clause."""
    equations = [literal for literal in clause.body if literal[0] == "="]
    sides = [("", *(equation[side] for equation in equations)) for side in (1, 2)]
    solution = unify(*sides)
    if solution is None:
        return clause
    rest = tuple(literal for literal in clause.body if literal[0] != "=")
    solved = Clause(clause.head, rest).substitute(solution)
    return Clause(solved.head, tuple(dict.fromkeys(solved.body)))


def is_datalog(clause: Clause) -> bool:
    positive = [literal for literal in clause.body if not is_negated(literal)]
    return set(variables(("", *positive))).issuperset(variables(clause.head))


def list_types(bias: Bias) -> dict[str, str]:
    """The types of lists that clauses may take apart, each with the type of its items."""
    cells = [(name, mode) for name, mode in bias.constructors if mode.predicate == (CONS, 2)]
    return {name: mode.places[0].type for name, mode in cells}


def constants_by_type(evidence: Evidence) -> dict[str, Ids]:
    """What a variable of each type ranges over: the terms in examples and facts, and list parts."""
    problem, universe = evidence.problem, evidence.universe
    found: dict[str, list[Ids]] = {ANY: [as_ids([])]}

    def collect(mode: Mode, atoms: Ids) -> None:
        slots = [Var() for _ in mode.places]
        table = Bindings.of_head(fill(mode.template, slots), atoms, universe)
        for place, slot in zip(mode.places, slots, strict=True):
            found.setdefault(place.type, []).append(table.columns[slot])

    for target in problem.targets:
        collect(signature(target, problem.bias), evidence.goals)
    for mode in dict.fromkeys(mode for modes in problem.bias.bodies.values() for mode in modes):
        collect(mode, universe.intern_all(problem.background.facts(mode.predicate) or ()))
    for name, item in list_types(problem.bias).items():
        lists = np.unique(np.concatenate(found.get(name, found[ANY])))
        while len(cells := lists[universe.has_symbol(lists, CONS, 2)]):
            lists = np.unique(universe.argument(cells, 1))
            found[name].append(lists)
            found.setdefault(item, []).append(universe.argument(cells, 0))
    found[ANY] = [column for columns in found.values() for column in columns]
    return {name: np.unique(np.concatenate(columns)) for name, columns in found.items()}
