"""Rewrites clauses so that each proof also yields the uncertain literals that it rests on.

A traced goal gains three arguments: the way to prove it, and the literals before and after it.
"""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

from neurolog.engine.bindings import ground
from neurolog.engine.goals import as_body, is_compound, leaves, link_key
from neurolog.engine.machine import Step
from neurolog.engine.procedure import Procedure
from neurolog.engine.rules import Rule
from neurolog.errors import Location
from neurolog.logic.clauses import conjunction, conjuncts
from neurolog.logic.terms import NIL, Indicator, Term, Var, arguments, indicator, make_term
from neurolog.probabilistic.definitions import Definition, Definitions
from neurolog.probabilistic.statements import CHOOSE, Statement


def traced_name(definition: Definition) -> str:
    return f"${'library' if definition.in_library else 'traced'} {definition.predicate.name}"


class Place:
    """A location as a constant, which the engine passes around without looking inside."""

    def __init__(self, location: Location | None) -> None:
        self.location = location


class _Context(NamedTuple):
    way: Term
    start: Term  # the literals on entering the clause
    in_library: bool
    location: Location | None


class Translator:
    """`entry` makes the step for calls of a definition, given a way to get its clauses' step."""

    def __init__(
        self, definitions: Definitions, entry: Callable[[Definition, Callable[[], Step]], Step]
    ) -> None:
        self._definitions = definitions
        self._entry = entry
        # Linked directly: these are no predicates of the user's, to be listed or suggested.
        self._links = definitions.program.engine.database.links

    def add_primitive(self, predicate: Indicator, step: Step) -> None:
        """Define a traced predicate by a step, whose frame ends with the three extra arguments."""
        self._links[_key(self._definitions.add_primitive(predicate))] = step

    def goal(self, goal: Term, way: Term, before: Term, after: Term) -> Term:
        if type(goal) is tuple:
            name = traced_name(Definition(indicator(goal), in_library=False))
            if link_key(name, len(goal) + 2) in self._links:  # the commonest case, at once
                return (name, *goal[1:], way, before, after)
        body, last = self._body(as_body(goal), before, _Context(way, before, False, None))
        return (",", body, ("=", after, last))

    def _clauses(self, definition: Definition) -> Step:
        statements = self._definitions.statements(definition)
        name = f"{traced_name(definition)} clauses"
        kept = [statement for statement in statements if not statement.denies]
        if len(kept) == len(statements):
            return self._procedure(name, definition, kept)
        args = [Var() for _ in range(definition.predicate.arity)]
        halves = []
        for half, denies in (f"{name} for", False), (f"{name} against", True):
            own = [statement for statement in statements if statement.denies == denies]
            self.add_primitive(Indicator(half, len(args)), self._procedure(half, definition, own))
            halves.append(make_term(half, args))
        head, body = make_term(name, args), (",", halves[0], ("\\+", halves[1]))
        return self._procedure(name, definition, [Statement(head, body, statements[0].origin)])

    def _procedure(self, name: str, definition: Definition, statements: list[Statement]) -> Step:
        procedure = Procedure(Indicator(name, definition.predicate.arity + 3))
        for number, (are_rows, group) in enumerate(groupby(statements, _is_row)):
            run = list(group)
            for statement in [self._rows(f"{name} {number}", run)] if are_rows else run:
                context = _Context(Var(), Var(), definition.in_library, statement.location)
                body = (",", statement.body, statement.choice or "true")
                body, after = self._body(body, context.start, context)
                head = (name, *arguments(statement.head), context.way, context.start, after)
                procedure.add(Rule(head, as_body(body), context.location))
        return procedure.step()

    def _rows(self, name: str, facts: list[Statement]) -> Statement:
        """Ground facts go in one indexed table, which is far cheaper than compiling each."""
        args = [Var() for _ in arguments(facts[0].head)]
        annotation, outcome = Var(), Var()
        table = Procedure(Indicator(name, len(args) + 2))
        for fact in facts:
            table.add((name, *arguments(fact.head), *(fact.choice or ("", NIL, 0))[1:3]))
        self._links[link_key(*table.indicator)] = table.step()
        choice = (CHOOSE, annotation, outcome, NIL, NIL)
        return Statement(make_term(name, args), (name, *args, annotation, outcome), None, choice)

    def _body(self, body: Term, before: Term, context: _Context) -> tuple[Term, Term]:
        """The translation, and the term for the literals after it."""
        goals = []
        for goal in conjuncts(body):
            goal, before = self._goal(goal, before, context)
            goals.append(goal)
        return conjunction(goals), before

    def _goal(self, goal: Term, before: Term, context: _Context) -> tuple[Term, Term]:
        definitions = self._definitions
        if goal == "!":
            check = ("$may_cut", context.start, before, Place(context.location))
            return (goal if before is context.start else (",", check, goal)), before
        if not definitions.needs_tracing(goal, context.in_library) and "!" not in leaves(goal):
            return self._native(goal, context), before
        after = Var()
        if type(goal) is tuple and len(goal) == 3 and goal[0] in (";", "->", "*->"):
            return self._branches(goal, before, after, context), after
        goal = definitions.unscoped(goal)
        if type(goal) is Var or (type(goal) is tuple and goal[0] in (",", ";")):
            goal = ("call", goal)
        elif indicator(goal) in (("\\+", 1), ("not", 1)):
            goal = ("$not", goal[1])
        definition = definitions.called(goal, context.in_library)
        return self._call(definition, arguments(goal), before, after, context), after

    def _native(self, goal: Term, context: _Context) -> Term:
        if context.in_library and indicator(goal) in self._definitions.program.statements:
            return (":", "system", goal)
        return goal

    def _call(
        self,
        definition: Definition,
        args: tuple[Term, ...],
        before: Term,
        after: Term,
        context: _Context,
    ) -> Term:
        if _key(definition) not in self._links:
            self._links[_key(definition)] = self._entry(
                definition, lambda: self._clauses(definition)
            )
        return (traced_name(definition), *args, context.way, before, after)

    def _ending(self, body: Term, before: Term, after: Term, context: _Context) -> Term:
        translated, last = self._body(body, before, context)
        return (",", translated, ("=", after, last))

    def _branches(self, goal: Term, before: Term, after: Term, context: _Context) -> Term:
        first, otherwise = goal[1:] if goal[0] == ";" else (goal, "fail")
        if not is_compound(first, "->", 2) and not is_compound(first, "*->", 2):
            *others, body = [self._ending(g, before, after, context) for g in _disjuncts(goal)]
            for other in reversed(others):
                body = (";", other, body)
            return body
        arrow, condition, then = first
        decision = "true"
        if self._definitions.needs_tracing(condition, context.in_library):
            verdict = Var()
            decide = "$first_or_none" if arrow == "->" else "$each_or_none"
            decision, before = self._goal((decide, condition, verdict), before, context)
            condition = ("==", verdict, "true")
        then, otherwise = (self._ending(g, before, after, context) for g in (then, otherwise))
        return (",", decision, (";", (arrow, condition, then), otherwise))


def _key(definition: Definition) -> str:
    return link_key(traced_name(definition), definition.predicate.arity + 3)


def _disjuncts(goal: Term) -> Iterator[Term]:
    while is_compound(goal, ";", 2) and indicator(goal[1]) not in (("->", 2), ("*->", 2)):
        yield goal[1]
        goal = goal[2]
    yield goal


def _is_row(statement: Statement) -> bool:
    if statement.body != "true" or not ground(statement.head):
        return False
    return statement.choice is None or ground(statement.choice)
