"""Tabled evaluation a set at a time: what some clauses prove, derived only as it is asked for."""

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from neurolog.budget import Budget
from neurolog.grounding.arrays import Ids, TooLarge, as_ids
from neurolog.grounding.bindings import Bindings
from neurolog.grounding.relations import Relations
from neurolog.grounding.rules import RuleTable
from neurolog.grounding.tables import Columns, FactTable
from neurolog.logic.clauses import Clause, atom_of, is_negated
from neurolog.logic.terms import Indicator, Term, Var, arguments, indicator, make_term, variables

_MAX_ROUNDS = 5_000
_WORK_PER_ROW = 8


class _Rows:
    """A growing set of rows."""

    def __init__(self, width: int, limit: int) -> None:
        self._limit = limit
        self._width = width
        self._known: dict[tuple[int, ...], None] = {}
        self._new: list[tuple[int, ...]] = []
        self._columns = [as_ids([])] * width
        self._table: FactTable | None = None

    def add(self, columns: Sequence[Ids], count: int) -> None:
        rows = zip(*(column.tolist() for column in columns), strict=True) if columns else [()]
        new = [row for row in dict.fromkeys(rows if count else ()) if row not in self._known]
        self._known.update(dict.fromkeys(new))
        self._new += new
        if len(self._known) > self._limit:
            raise TooLarge

    def take_new(self) -> Ids:
        """[row, column]. Only rows that have been taken count in `lookup`."""
        new, self._new = as_ids(self._new).reshape(len(self._new), self._width), []
        if len(new):
            self._columns = [
                np.concatenate(pair) for pair in zip(self._columns, new.T, strict=True)
            ]
            self._table = None
        return new

    def lookup(self, bound: Columns, count: int) -> tuple[Ids, Columns]:
        if not self._width:
            return np.arange(count if self._known else 0), {}
        if self._table is None:
            self._table = FactTable(self._columns)
        return self._table.lookup(bound, count)


class _Pause(NamedTuple):
    """A place in a clause where rows wait for the answers of a call."""

    clause: Clause
    position: int
    bound: tuple[Var, ...]


class Fixpoint:
    """A predicate must not depend on its own negation. Answers that are not ground are dropped."""

    def __init__(
        self,
        clauses: Sequence[Clause],
        predicates: Collection[Indicator],
        background: Relations,
        budget: Budget,
        limit: int = 1_000_000,
    ) -> None:
        """`limit` bounds the answers of each predicate, and the calls of each form."""
        self._limit = limit
        self._most_work = background.work + _WORK_PER_ROW * limit
        self.relations = background.overlaid({p: _Complete(self, p) for p in predicates})
        self._clauses = clauses
        self._background = background
        self._budget = budget
        self._answers = {predicate: _Rows(predicate.arity, limit) for predicate in predicates}
        self._so_far = background.overlaid(self._answers)
        self._calls: dict[tuple[Indicator, tuple[int, ...]], _Rows] = {}
        self._waiting: dict[_Pause, Bindings] = {}

    def solve(self, predicate: Indicator, bound: Columns, count: int) -> tuple[Ids, Columns]:
        self._call(predicate, bound, count)
        for _ in range(_MAX_ROUNDS):
            self._budget.check()
            if not self._start_new_calls() and not self._pass_on_new_answers():
                self._waiting.clear()
                return self._answers[predicate].lookup(bound, count)
        raise TooLarge

    @cached_property
    def _lower_stratum(self) -> Relations:
        """A negation needs all the answers, while those here are still growing."""
        lower = Fixpoint(self._clauses, self._answers, self._background, self._budget, self._limit)
        return lower.relations

    def _call(self, predicate: Indicator, bound: Columns, count: int) -> None:
        calls = self._calls.setdefault((predicate, tuple(bound)), _Rows(len(bound), self._limit))
        calls.add(list(bound.values()), count)

    def _start_new_calls(self) -> bool:
        started = False
        for (predicate, positions), calls in list(self._calls.items()):
            if len(new := calls.take_new()):
                started = True
                self._start(predicate, dict(zip(positions, new.T, strict=True)), len(new))
        return started

    def _start(self, predicate: Indicator, bound: Columns, count: int) -> None:
        def matching(head: tuple[object, ...]) -> Bindings:
            pairs = [(head[at], values) for at, values in bound.items()]
            return Bindings(np.zeros(count, np.int64), {}).match(pairs, self._background.universe)

        for clause in self._clauses:
            if clause.predicate == predicate:
                self._run(clause, 0, matching(arguments(clause.head)))
        if self._background.engine.clauses(predicate):
            atom = make_term(predicate.name, [Var() for _ in range(predicate.arity)])
            self._run(Clause(atom), 0, matching(arguments(atom)).join(atom, self._background))

    def _pass_on_new_answers(self) -> bool:
        passed = False
        for predicate, answers in self._answers.items():
            if len(new := answers.take_new()):
                passed = True
                latest = self._background.overlaid(
                    {predicate: FactTable(list(new.T)) if predicate.arity else answers}
                )
                for (clause, at, _), table in list(self._waiting.items()):
                    if indicator(clause.body[at]) == predicate:
                        self._run(clause, at + 1, table.join(clause.body[at], latest))
        return passed

    def _run(self, clause: Clause, start: int, table: Bindings) -> None:
        universe = self._background.universe
        for at, literal in enumerate(clause.body[start:], start):
            if not table.count:
                return
            if indicator(atom_of(literal)) not in self._answers:
                self._check_work(literal, table.count)
                table = table.join(literal, self._background)
            elif is_negated(literal):
                table = table.join(literal, self._lower_stratum)
            else:
                table = self._pause(clause, at, table).join(literal, self._so_far)
        if table.count and table.binds(clause.head):
            table = table.project(variables(clause.head))
            columns = [table.value(argument, universe) for argument in arguments(clause.head)]
            self._answers[clause.predicate].add(columns, table.count)

    def _check_work(self, literal: Term, calls: int) -> None:
        """Answers that are computed from pairs of answers swamp the engine long before a table."""
        is_computed = isinstance(self._background[indicator(atom_of(literal))], RuleTable)
        if is_computed and self._background.work + _WORK_PER_ROW * calls > self._most_work:
            raise TooLarge

    def _pause(self, clause: Clause, at: int, table: Bindings) -> Bindings:
        """Make the call, and keep the rows for the answers that are still to come."""
        table = table.project(variables(("", clause.head, *clause.body[at:])))
        args, universe = arguments(clause.body[at]), self._background.universe
        bound = {n: table.value(arg, universe) for n, arg in enumerate(args) if table.binds(arg)}
        self._call(indicator(clause.body[at]), bound, table.count)
        pause = _Pause(clause, at, tuple(table.columns))
        if earlier := self._waiting.get(pause):
            columns = {v: np.append(ids, table.columns[v]) for v, ids in earlier.columns.items()}
            self._waiting[pause] = Bindings(np.append(earlier.origin, table.origin), columns)
        else:
            self._waiting[pause] = table
        return table


class _Complete(NamedTuple):
    fixpoint: Fixpoint
    predicate: Indicator

    def lookup(self, bound: Columns, count: int) -> tuple[Ids, Columns]:
        return self.fixpoint.solve(self.predicate, bound, count)
