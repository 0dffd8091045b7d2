"""Has the searches for plain problems propose programs, in likely worlds of an uncertain one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import TypeAlias

from neurolog.budget import OutOfTime
from neurolog.candidates.description import DescriptionLength
from neurolog.candidates.invention.naming import spare_names
from neurolog.engine.engine import Engine
from neurolog.grounding.evidence import Evidence
from neurolog.learners import auto
from neurolog.learners.finishing import finish
from neurolog.learners.method import Method, Run
from neurolog.learners.perception.layout import Layout, Readings, Slot
from neurolog.learners.program import Program
from neurolog.learners.searching import search
from neurolog.logic.clauses import Clause
from neurolog.logic.terms import CONS, NIL, Indicator, Term, Var, indicator, make_list
from neurolog.logic.unification import substitute, unify
from neurolog.problem.building import build_problem
from neurolog.problem.draft import DeclaredMode, Determination, Draft
from neurolog.problem.modes import called
from neurolog.problem.problem import Example, Problem
from neurolog.problem.uncertain import possible

_MOST_PROGRAMS = 6
_IMPOSSIBLE = 0.005  # a label that may be a rounded 0

Helpers: TypeAlias = Mapping[Indicator, Layout]


def in_likeliest_world(
    problem: Problem, readings: Readings, method: Method, run: Run
) -> list[Program]:
    return _proposals(_with_facts(problem, problem.background, readings), method, run)


def in_widest_world(
    problem: Problem, readings: Readings, method: Method, run: Run
) -> list[Program]:
    """Where all that is possible holds, so does every example that has any probability."""
    assert problem.uncertain
    examples = tuple(e._replace(label=float(e.label > _IMPOSSIBLE)) for e in problem.examples)
    world = problem.uncertain.world(possible)
    return _proposals(
        _with_facts(replace(problem, examples=examples), world, readings), method, run
    )


def over_values(
    problem: Problem, layouts: Sequence[Layout], readings: Readings, method: Method, run: Run
) -> list[Program]:
    """Learn a helper on the values that the networks read, and have the target call it."""
    helpers = {_helper(problem, layout): layout for layout in layouts}
    labels: dict[Term, list[float]] = {}
    for helper, layout in helpers.items():
        for atom, label, *_ in layout.examples:
            values = (
                make_list(slot.value(atom, readings))
                if slot.is_list
                else slot.value(atom, readings)
                for slot in layout.slots
            )
            labels.setdefault((helper.name, *values), []).append(label)
    # Examples that read the same outvote the few that are misread.
    examples = [Example(atom, fmean(own)) for atom, own in labels.items()]
    if {indicator(example.atom) for example in examples if example.positive} != set(helpers):
        return []
    draft = _draft(problem, problem.background, list(helpers), examples)
    left_out = {*problem.targets, *problem.bias.invented, *(indicator(s.head) for s in readings)}
    draft.modes = [each for each in draft.modes if called(each.mode) not in left_out]
    if problem.bias.declared:
        callees = [*helpers, *(called(each.mode) for each in draft.modes)]
        draft.determinations = [Determination(h, callee) for h in helpers for callee in callees]
    found = _proposals(build_problem(draft), method, run)
    return [_called_by_targets(program, helpers) for program in found]


def _proposals(problem: Problem, method: Method, run: Run) -> list[Program]:
    evidence = Evidence.of(problem, run.budget, run.seed)
    try:
        programs = list(_searched(evidence, method, run))
    except OutOfTime:
        return []
    # Only the search knows how general a program is, if no negative example tells.
    most = 1 if evidence.sampled.any() else _MOST_PROGRAMS
    return [
        finish(clauses, evidence, run.budget)[0] for clauses in list(dict.fromkeys(programs))[:most]
    ]


def _searched(evidence: Evidence, method: Method, run: Run) -> Iterator[tuple[Clause, ...]]:
    if method is not auto.learn:
        yield method(evidence, run).clauses
        return
    length = DescriptionLength(evidence)
    if found := [proposal.scored for proposal in search(evidence, length, run.budget)[0]]:
        yield length.best(found).clauses
        yield from (scored.clauses for scored in sorted(found, key=lambda scored: scored.bits))


def _with_facts(problem: Problem, world: Engine, readings: Readings) -> Problem:
    """A plain problem, in which what the networks read is a table of facts."""
    if not readings:
        return replace(problem, background=world, uncertain=None)
    draft = _draft(problem, world.fork(), problem.targets, problem.examples)
    for sense, read in readings.items():
        for term, (value, _) in read.items():
            if sense.annotation.domain or value == sense.outcome:
                draft.add_clause(sense.literal(term, value))
    if problem.bias.declared:
        draft.modes += [DeclaredMode("modeh", mode) for mode in problem.bias.heads]
    return build_problem(draft, settings={"constructors": False})  # an input's number says nothing


def _draft(
    problem: Problem, engine: Engine, targets: Sequence[Indicator], examples: Sequence[Example]
) -> Draft:
    draft = Draft(problem.name, engine, dict.fromkeys(targets), list(examples))
    draft.settings = dict(problem.settings)
    if problem.bias.declared:
        modes = dict.fromkeys(mode for own in problem.bias.bodies.values() for mode in own)
        draft.modes = [DeclaredMode("modeb", mode) for mode in modes]
    return draft


def _helper(problem: Problem, layout: Layout) -> Indicator:
    own = Indicator(f"{layout.target.name}_values", len(layout.slots))
    offered = problem.bias.invented if len(problem.targets) == 1 else ()
    free = (
        name
        for name in (*offered, own)
        if name.arity == own.arity and not problem.background.is_defined(name)
    )
    return next(free, own._replace(name=next(spare_names(problem))))


def _called_by_targets(program: Program, helpers: Helpers) -> Program:
    """A helper that no clause calls is written out in the target's own clauses."""
    first: list[Clause] = []
    last: list[Clause] = []
    rest = list(program.clauses)
    for helper, layout in helpers.items():
        head = (layout.target.name, *(Var() for _ in range(layout.target.arity)))
        values = [Var() if slot.sense else head[slot.argument] for slot in layout.slots]
        reads = []
        for slot, value in zip(layout.slots, values, strict=True):
            if slot.sense and slot.is_list:
                last += _list_reader(slot)
                reads.append((last[-1].predicate.name, head[slot.argument], value))
            elif slot.sense:
                reads.append(slot.sense.literal(head[slot.argument], value))
        call, own = (helper.name, *values), [c for c in rest if c.predicate == helper]
        if not own or any(helper in clause.calls() for clause in program.clauses):
            first += [Clause(head, (*reads, call))] if own else []
            continue
        rest = [clause for clause in rest if clause not in own]
        for clause in own:
            binding = unify(call, clause.head) or {}
            body = (substitute(goal, binding) for goal in (*reads, *clause.body))
            first.append(Clause(substitute(head, binding), tuple(body)))
    clauses = dict.fromkeys(clause.canonical() for clause in (*first, *rest, *last))
    return replace(program, clauses=tuple(clauses))


def _list_reader(slot: Slot) -> list[Clause]:
    assert slot.sense
    name = f"{slot.sense.head[0]}_of_each"
    item, items, value, values = Var(), Var(), Var(), Var()
    head = (name, (CONS, item, items), (CONS, value, values))
    body = slot.sense.literal(item, value), (name, items, values)
    return [Clause((name, NIL, NIL)), Clause(head, body)]
