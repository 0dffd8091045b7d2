"""Backward chaining from goals to the ground instances of clauses that could prove them."""

from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import count, islice

import numpy as np

from neurolog.budget import Budget
from neurolog.grounding.arrays import MAX_ROWS, Ids, Mask, TooLarge, as_ids
from neurolog.grounding.bindings import Bindings, coverage
from neurolog.grounding.fixpoint import Fixpoint
from neurolog.grounding.program import FIXED, TRUE, GroundProgram
from neurolog.grounding.relations import Relations
from neurolog.logic.clauses import Clause, atom_of
from neurolog.logic.terms import Indicator, Term, Var, indicator, make_term, variables


def ground(
    clauses: Sequence[Clause],
    goals: Ids,
    targets: Collection[Indicator],
    relations: Relations,
    budget: Budget,
    *,
    fixed: Sequence[Clause] = (),
    depth: int | None = None,
    max_atoms: int = 1_000_000,
) -> GroundProgram:
    """Chain back from the goals, `depth` times or to the end.

    Each body must run from left to right once its head is ground, except that calls of targets
    and of predicates that the clauses define may stand anywhere. Under a negation, such a call
    is answered here and now, from all of the clauses.
    """
    free, clauses = len(clauses), [*clauses, *fixed]
    grounder = _Grounder(clauses, targets, relations, budget, max_atoms)
    numbers = {relations.universe.intern("true"): TRUE}

    def number(atoms: Ids) -> Ids:
        return as_ids([numbers.setdefault(atom, len(numbers)) for atom in atoms.tolist()])

    goal_numbers = number(goals)
    recursive = [at for at, calls in enumerate(grounder.calls) if calls]
    found: list[tuple[int, Ids, list[Ids]]] = []
    done, rows = 1, 0
    for _ in count() if depth is None else range(depth):
        newest = list(islice(reversed(numbers), len(numbers) - done))
        frontier, first = as_ids(newest[::-1]), done
        done = len(numbers)
        for at in recursive:
            budget.check()
            origin, subgoals = grounder.instances(at, frontier)
            found.append((at, origin + first, [number(column) for column in subgoals]))
            rows += len(origin)
        if len(numbers) == done:
            break
        if len(numbers) > max_atoms or rows > MAX_ROWS:
            raise TooLarge
    # Clauses that lead to no new atom need just one pass, over all the atoms.
    atoms = as_ids(list(numbers))
    for at, calls in enumerate(grounder.calls):
        if not calls:
            budget.check()
            found.append((at, np.flatnonzero(grounder.coverage(at, atoms)), []))
    owner, head, body = _stack(found)
    owner[owner >= free] = FIXED
    return GroundProgram(atoms, _given(atoms, targets, relations), goal_numbers, owner, head, body)


class _Grounder:
    def __init__(
        self,
        clauses: Sequence[Clause],
        targets: Collection[Indicator],
        relations: Relations,
        budget: Budget,
        max_atoms: int,
    ) -> None:
        self._max_atoms = max_atoms
        self._clauses = clauses
        self._relations = relations
        self._budget = budget
        self._learned = dict.fromkeys([*targets, *(clause.predicate for clause in clauses)])
        self.calls = [[g for g in c.body if indicator(g) in self._learned] for c in clauses]
        self._joined = [self._to_join(clause) for clause in clauses]

    def instances(self, at: int, goals: Ids) -> tuple[Ids, list[Ids]]:
        """For each instance of a clause: which goal is its head, and its subgoals."""
        universe, calls = self._relations.universe, self.calls[at]
        table = Bindings.of_head(self._clauses[at].head, goals, universe)
        for literal in self._joined[at]:
            if not table.count:
                return table.origin, [table.origin] * len(calls)
            learned = indicator(atom_of(literal)) in self._learned
            table = table.join(literal, self._optimistic if learned else self._relations)
        table = table.project(variables(("", *calls)))
        return table.origin, [table.value(call, universe) for call in calls]

    def coverage(self, at: int, goals: Ids) -> Mask:
        """Which goals a clause with no subgoals proves."""
        if not any(call in self._learned for call in self._clauses[at].calls()):
            return coverage(self._clauses[at], goals, self._relations)
        return np.isin(np.arange(len(goals)), self.instances(at, goals)[0])

    def _to_join(self, clause: Clause) -> list[Term]:
        """The background literals, and the calls that must supply a variable."""
        background = [g for g in clause.body if indicator(g) not in self._learned]
        bound = set(variables(clause.head))
        joined = []
        for literal in clause.body:
            if literal in background or not bound.issuperset(variables(literal)):
                joined.append(literal)
                bound.update(variables(literal))
        return joined

    @cached_property
    def _optimistic(self) -> Relations:
        """What holds if every clause is used, which bounds the answers of any subset of them."""
        limits = self._budget, self._max_atoms
        return Fixpoint(self._clauses, self._learned, self._relations, *limits).relations


def _given(atoms: Ids, targets: Collection[Indicator], relations: Relations) -> Mask:
    given = np.zeros(len(atoms), dtype=bool)
    given[TRUE] = True
    for target in targets:
        facts = relations.engine.facts(target)
        if facts is None or len(facts):
            atom = make_term(target.name, [Var() for _ in range(target.arity)])
            given |= coverage(Clause(atom, (atom,)), atoms, relations)
    return given


def _stack(found: Sequence[tuple[int, Ids, list[Ids]]]) -> tuple[Ids, Ids, Ids]:
    counts = as_ids([len(heads) for _, heads, _ in found])
    width = max([1, *(len(subgoals) for _, _, subgoals in found)])
    head = np.zeros(counts.sum(), dtype=np.int64)
    body = np.full((len(head), width), TRUE, dtype=np.int64)
    for (_, heads, subgoals), end in zip(found, counts.cumsum().tolist(), strict=True):
        rows = slice(end - len(heads), end)
        head[rows] = heads
        for position, column in enumerate(subgoals):
            body[rows, position] = column
    return as_ids([at for at, _, _ in found]).repeat(counts), head, body
