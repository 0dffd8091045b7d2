"""The values of a dNL network's inputs under every substitution, and the rules read off it."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from neurolog.budget import Budget
from neurolog.candidates.inputs import Scope
from neurolog.candidates.literals import Literal, signature
from neurolog.grounding.arrays import Ids, TooLarge, as_ids, distinct_rows, row_hashes
from neurolog.grounding.bindings import Bindings
from neurolog.grounding.evidence import Evidence
from neurolog.grounding.program import TRUE, GroundProgram
from neurolog.logic.clauses import Clause
from neurolog.logic.terms import Indicator, Var

FALSE = -1

_MAX_ROWS = 400_000
_MAX_ENTRIES = 8_000_000
_MAX_UNLABELLED = 2_000  # atoms of one predicate that no example names


class Rule(NamedTuple):
    predicate: int
    body: tuple[int, ...]  # numbers of literals


class Substitutions:
    """A row for each substitution of a predicate's variables, with equal rows merged.

    An entry says that a literal in a row has the value of some atom, which is TRUE for one that
    the background decides. A literal with no entry is false. Negative examples have none: they
    are derived, and scored, but nothing is derived from them.
    """

    def __init__(
        self,
        scopes: Mapping[Indicator, Scope],
        evidence: Evidence,
        constants: Mapping[str, Ids],
        budget: Budget,
    ) -> None:
        self.scopes = list(scopes.values())
        self._evidence, self._constants, self._budget = evidence, constants, budget
        unlabelled = [self._all_atoms(*each) for each in scopes.items()]
        everything = np.unique(np.concatenate([evidence.goals, *unlabelled]))
        known = evidence.ground((), budget, depth=0)
        self.atoms = np.concatenate([known.atoms[:1], everything])  # TRUE first
        self.goals = self._numbers(evidence.goals)
        self.given = np.isin(self.atoms, known.atoms[known.given])
        self.feeds = np.ones(len(self.atoms), dtype=bool)  # whether an atom may be an input
        self.feeds[self.goals[~evidence.sampled]] = False
        self.feeds[self.goals[evidence.positive]] = True
        self.literals: list[Literal] = []
        self.owner: list[int] = []  # [literal] its predicate
        self.entries: list[tuple[Ids, Ids]] = []  # [literal] its rows, and their atoms
        self.head = as_ids([])  # [row] its atom
        self.predicate = np.zeros(len(self.atoms), dtype=np.int64)  # [atom]
        for number, predicate in enumerate(scopes):
            own = evidence.universe.has_symbol(self.atoms, *predicate)
            self.predicate[own] = number
            self._add(number, np.flatnonzero(own))

    def _numbers(self, atoms: Ids) -> Ids:
        places = 1 + self.atoms[1:].searchsorted(atoms).clip(max=len(self.atoms) - 2)
        return np.where(self.atoms[places] == atoms, places, FALSE)

    def _all_atoms(self, predicate: Indicator, scope: Scope) -> Ids:
        problem, universe = self._evidence.problem, self._evidence.universe
        types = [place.type for place in signature(predicate, problem.bias).places]
        domains = [self._constants.get(name, as_ids([])) for name in types]
        if not domains:
            return universe.intern_all([predicate.name])
        if math.prod(map(len, domains)) <= min(_MAX_UNLABELLED, _MAX_ROWS / self._rows_each(scope)):
            return universe.build(predicate.name, [grid.ravel() for grid in np.meshgrid(*domains)])
        if predicate not in problem.targets:
            raise TooLarge
        return as_ids([])

    def _add(self, number: int, heads: Ids) -> None:
        scope = self.scopes[number]
        if not any(literal.learned for each in self.scopes for literal in each.literals):
            heads = heads[np.isin(heads, self.goals)]
        table = self._substitute(scope, heads)
        head = heads[table.origin]
        groups: dict[tuple[Var, ...], tuple[Bindings, Ids]] = {}
        columns, hashes, entries = {}, head, 0
        for literal in scope.literals:
            self._budget.check()
            used = scope.depends_on(literal)
            if used not in groups:
                keys = [table.columns[variable] for variable in used] or [0 * head]
                firsts, kinds = distinct_rows(keys)
                groups[used] = table.take(firsts), kinds
            distinct, kinds = groups[used]
            values = self._evaluate(literal, scope, distinct)
            column = values[kinds]
            column[column == head] = FALSE  # nothing proves itself
            holds = column != FALSE
            if holds[self.feeds[head]].any() and (column != TRUE).any():
                rows = np.flatnonzero(holds)
                columns[literal] = rows, column[rows]
                hashes = row_hashes([hashes, column])
                if (entries := entries + len(rows)) > _MAX_ENTRIES:
                    raise TooLarge
        # Rows are told apart by a 64-bit hash. A collision would only blur one training signal.
        firsts = np.sort(np.unique(hashes, return_index=True)[1])
        place = np.full(table.count, FALSE)
        place[firsts] = len(self.head) + np.arange(len(firsts))
        for literal, (rows, atoms) in columns.items():
            kept = place[rows] != FALSE
            self.literals.append(literal)
            self.owner.append(number)
            self.entries.append((place[rows[kept]], atoms[kept]))
        self.head = np.concatenate([self.head, head[firsts]])

    def _substitute(self, scope: Scope, heads: Ids) -> Bindings:
        """Extra variables range over their types or, if that is too much, over linked terms."""
        table = Bindings.of_head(scope.head, self.atoms[heads], self._evidence.universe)
        fits = table.count * self._rows_each(scope) <= _MAX_ROWS
        for variable, name in scope.extra.items():
            domain = self._constants[name]
            if fits:
                table = table.extend(variable, domain)
            else:
                rows, values = self._linked(variable, scope, table, domain[0])
                table = table.take(rows)
                table.columns[variable] = values
        return table

    def _rows_each(self, scope: Scope) -> int:
        return math.prod(len(self._constants[name]) for name in scope.extra.values())

    def _linked(self, variable: Var, scope: Scope, table: Bindings, spare: int) -> tuple[Ids, Ids]:
        """For each row, the values that some literal gives the variable, and a spare one."""
        numbered = Bindings(np.arange(table.count), table.columns)
        rows, values = [numbered.origin], [np.full(table.count, spare)]
        for literal in scope.literals:
            used = set(scope.depends_on(literal))
            links = len(used) > 1 and used.difference(table.columns) == {variable}
            runs = any(inputs.issubset(table.columns) for inputs in literal.inputs)
            if links and runs and not literal.learned and not scope.definitions(literal):
                self._budget.check()
                found = numbered.join(literal.term, self._evidence.relations)
                if found.count + sum(map(len, rows)) <= _MAX_ROWS:
                    rows.append(found.origin)
                    values.append(found.columns[variable])
        if len(rows) == 1:
            raise TooLarge
        row, value = np.concatenate(rows), np.concatenate(values)
        firsts, _ = distinct_rows([row, value])
        return row[firsts], value[firsts]

    def _evaluate(self, literal: Literal, scope: Scope, table: Bindings) -> Ids:
        rows, calls = scope.run(literal, table)
        atoms = TRUE if calls is None else self._numbers(calls)
        values = np.full(table.count, FALSE)
        values[rows] = np.where(self.feeds[atoms], atoms, FALSE)
        return values

    def clause(self, rule: Rule) -> Clause | None:
        return self.scopes[rule.predicate].clause([self.literals[at] for at in rule.body])

    def program(self, rules: Sequence[Rule]) -> GroundProgram:
        """The rules' instances: the rows in which none of their literals is false."""
        width = max([1, *(sum(self.literals[at].learned for at in rule.body) for rule in rules)])
        heads, bodies = [as_ids([])], [np.zeros((0, width), dtype=np.int64)]
        for rule in rules:
            body = np.full((len(self.head), width), TRUE)
            true_literals = np.zeros(len(self.head), dtype=np.int64)
            calls = 0
            for at in rule.body:
                rows, atoms = self.entries[at]
                true_literals[rows] += 1
                if self.literals[at].learned:
                    body[rows, calls] = atoms
                    calls += 1
            own = self.predicate[self.head] == rule.predicate
            holds = own & (true_literals == len(rule.body))
            heads.append(self.head[holds])
            bodies.append(body[holds])
        owners = np.arange(len(rules)).repeat([len(each) for each in heads[1:]])
        head, body = np.concatenate(heads), np.concatenate(bodies)
        return GroundProgram(self.atoms, self.given, self.goals, owners, head, body)
