"""∂ILP's rule templates, and the clauses that they generate."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations_with_replacement
from typing import NamedTuple, TypeAlias

import numpy as np

from neurolog.budget import Budget
from neurolog.candidates.literals import (
    ANY,
    Literal,
    agree,
    calls_for,
    constants_by_type,
    fill,
    fillings,
    in_call_order,
    is_datalog,
    literal_of,
    modes_for,
    signature,
    within_limits,
)
from neurolog.errors import NeurologError
from neurolog.grounding.arrays import Ids, TooLarge, as_ids, row_hashes
from neurolog.grounding.crisp import without_dead_instances
from neurolog.grounding.evidence import Evidence
from neurolog.grounding.program import FIXED, GroundProgram
from neurolog.grounding.tables import FactTable
from neurolog.logic.clauses import Clause, is_negated, numbered
from neurolog.logic.terms import Indicator, Var, variables
from neurolog.problem.bias import Bias
from neurolog.problem.problem import Problem

_MAX_LITERALS = 400
_MAX_CELLS = 3_000_000  # substitutions that grounding may have to look at


class Rule(NamedTuple):
    extra_variables: int
    calls: tuple[Indicator, ...] = ()  # learned predicates, of which the body uses at least one


ProgramTemplate: TypeAlias = Mapping[Indicator, tuple[Rule, ...]]


class Generated(NamedTuple):
    clause: Clause
    types: Mapping[Var, str]


class Candidates(NamedTuple):
    """The clauses of a program template, grounded."""

    clauses: list[Clause]
    ground: GroundProgram
    # For each predicate, the numbers of the clauses from its first rule and from its second.
    # Every clause is in one of them, and an absent rule has one clause that proves nothing.
    choices: list[tuple[Ids, Ids]]


def program_templates(problem: Problem) -> dict[str, ProgramTemplate]:
    """The declared template, or else a few common shapes, the cheapest first."""
    bias, targets = problem.bias, problem.targets
    called = [mode.predicate for modes in bias.bodies.values() for mode in modes]
    recursive = tuple(target for target in targets if target in called)
    if bias.templates or bias.invented:
        helpers = [p for p in dict.fromkeys([*bias.templates, *bias.invented]) if p not in targets]
        for helper in helpers:
            if problem.background.clauses(helper):
                raise NeurologError(
                    f"{helper} is to be learned as a helper, but the background defines it",
                    problem.background.location(helper),
                    "give the helper a new name",
                )
        learned = (*recursive, *helpers)
        declared = {
            predicate: tuple(
                Rule(extra, learned if intensional else ())
                for extra, intensional in bias.templates.get(predicate, ((1, False), (1, True)))
            )
            for predicate in (*targets, *helpers)
        }
        return {"the declared templates": declared}
    helper, plain = _fresh_helper(problem), Rule(1)
    uses_helper = Rule(1, (helper,))
    shapes: dict[str, tuple[tuple[Rule, ...], tuple[Rule, ...]]] = {}  # a target's, the helper's
    shapes["two plain rules"] = (plain, plain), ()
    if bias.invention:
        shapes["a helper on the head's variables"] = (Rule(0, (helper,)),), (plain,)
        shapes["a helper"] = (uses_helper,), (plain, plain)
    if recursive:
        shapes["a recursive rule"] = (plain, Rule(1, recursive)), ()
    if bias.invention and recursive:
        shapes["a recursive rule with a helper"] = (
            (Rule(0), Rule(1, (*recursive, helper))),
            (plain,),
        )
        shapes["a recursive helper"] = (Rule(0, (helper,)),), (plain, uses_helper)
    return {
        name: dict.fromkeys(targets, own) | ({helper: helping} if helping else {})
        for name, (own, helping) in shapes.items()
    }


def _fresh_helper(problem: Problem) -> Indicator:
    taken = {predicate.name for predicate in (*problem.background.predicates(), *problem.targets)}
    names = (f"inv{number}" for number in range(1, len(taken) + 2))
    return Indicator(next(name for name in names if name not in taken), 2)


def generate(predicate: Indicator, rule: Rule, bias: Bias, budget: Budget) -> list[Generated]:
    """Clauses of two body atoms with no constant, safe, and without their head in the body."""
    own = signature(predicate, bias)
    typed = {numbered(at): place.type for at, place in enumerate(own.places)}
    head = fill(own.template, typed)
    extra = range(min(rule.extra_variables, _MAX_LITERALS))
    typed |= {numbered(predicate.arity + at): ANY for at in extra}
    atoms = [atom for atom in _atoms(predicate, rule, typed, bias) if atom[0].term != head]
    found: dict[Clause, Generated] = {}
    for (first, types), (second, more) in budget.checking(combinations_with_replacement(atoms, 2)):
        if rule.calls and not (first.learned or second.learned):
            continue
        if (joint := _joint_types(typed, [*types, *more])) is None:
            continue
        body = in_call_order(head, {first.term: first, second.term: second}.values())
        if body is not None:
            clause = Clause(head, tuple(literal.term for literal in body))
            joint = {variable: joint[variable] for variable in clause.variables()}
            swapped = Clause(head, clause.body[::-1]).canonical()
            allowed = is_datalog(clause) and within_limits(clause, joint.values(), bias)
            if allowed and swapped not in found:
                found.setdefault(clause.canonical(), Generated(clause, joint))
    return list(found.values())


def _atoms(
    predicate: Indicator, rule: Rule, typed: Mapping[Var, str], bias: Bias
) -> Iterator[tuple[Literal, list[tuple[Var, str]]]]:
    """Each atom that a body may hold, with the types that it asks of its variables."""
    background = [
        mode
        for mode in modes_for(predicate, bias)
        if mode.predicate not in (*bias.bodies, *bias.invented, *bias.templates)
        and not is_negated(mode.template)
        and all(place.direction != "#" for place in mode.places)
    ]
    calls = calls_for(predicate, rule.calls, bias)
    count = 0
    for mode in [*background, *calls]:
        for values in fillings(mode, typed):
            if (count := count + 1) > _MAX_LITERALS:
                raise TooLarge
            types = [(v, place.type) for v, place in zip(values, mode.places, strict=True)]
            yield literal_of(mode, values, learned=mode in calls), types


def _joint_types(typed: Mapping[Var, str], uses: list[tuple[Var, str]]) -> dict[Var, str] | None:
    joint = dict(typed)
    for variable, name in uses:
        if not agree(joint[variable], name):
            return None
        joint[variable] = joint[variable] or name
    return joint


def ground_template(template: ProgramTemplate, evidence: Evidence, budget: Budget) -> Candidates:
    """Generate and ground all clauses, then keep one of each kind that the data tells apart."""
    bias, domains = evidence.problem.bias, constants_by_type(evidence)
    generated: list[Generated] = []
    spans = []
    for predicate, rules in template.items():
        for rule in [*rules, None][:2]:
            own = sorted(generate(predicate, rule, bias, budget), key=_length) if rule else []
            spans.append(np.arange(len(generated), len(generated) + len(own) + 1))
            generated += [_nothing(predicate, bias), *own]
    guarded = [_guarded(each, template) for each in budget.checking(generated)]
    guards = [g[0] for clause in guarded for g in clause.body if g[0][:1] == "$"]
    if len(evidence.goals) * sum(len(domains.get(g[1:], ())) for g in guards) > _MAX_CELLS:
        raise TooLarge
    tables = {Indicator(f"${name}", 1): FactTable([ids]) for name, ids in domains.items()}
    relations = evidence.relations.overlaid(tables)
    ground = replace(evidence, relations=relations).ground(guarded, budget, max_atoms=200_000)
    return _without_twins(generated, without_dead_instances(ground), spans)


def _length(generated: Generated) -> tuple[int, int]:
    return generated.clause.size, len(generated.types)


def _nothing(predicate: Indicator, bias: Bias) -> Generated:
    head = fill(signature(predicate, bias).template, map(numbered, range(predicate.arity)))
    return Generated(Clause(head, ("fail",)), {})


def _guarded(generated: Generated, template: ProgramTemplate) -> Clause:
    """A variable that a learned predicate would have to supply ranges over its type instead."""
    clause = generated.clause
    bound, body = set(variables(clause.head)), []
    for literal, call in zip(clause.body, clause.calls(), strict=True):
        free = [variable for variable in variables(literal) if variable not in bound]
        if call in template:
            body += [(f"${generated.types[variable]}", variable) for variable in free]
        body.append(literal)
        bound.update(free)
    return Clause(clause.head, tuple(body))


def _without_twins(
    generated: Sequence[Generated], ground: GroundProgram, spans: list[Ids]
) -> Candidates:
    free = ground.clause != FIXED
    hashes = row_hashes([ground.head + 1, *np.sort(ground.body, axis=1).T, ground.head])
    signatures = np.zeros(len(generated), dtype=np.int64)
    np.add.at(signatures, ground.clause[free], (hashes * (hashes >> 17))[free])
    kept = [span[np.sort(np.unique(signatures[span], return_index=True)[1])] for span in spans]
    order = np.concatenate(kept)
    ground = ground.restrict(~free | np.isin(ground.clause, order))
    numbers = np.where(ground.clause == FIXED, FIXED, order.searchsorted(ground.clause))
    choices = [as_ids(order.searchsorted(span).tolist()) for span in kept]
    return Candidates(
        [generated[at].clause for at in order.tolist()],
        replace(ground, clause=numbers),
        list(zip(choices[::2], choices[1::2], strict=True)),
    )
