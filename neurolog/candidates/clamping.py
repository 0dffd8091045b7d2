"""The inputs of a dNL network when the labels answer its recursive calls, so that all are bits."""

import math
from collections.abc import Mapping, Sequence
from functools import cmp_to_key, partial

import numpy as np

from neurolog.budget import Budget
from neurolog.candidates.inputs import Scope
from neurolog.candidates.literals import Literal
from neurolog.engine.bindings import compare
from neurolog.grounding.arrays import Ids, Mask, TooLarge, as_ids, distinct_rows
from neurolog.grounding.bindings import Bindings
from neurolog.grounding.crisp import Words, pack, unpack
from neurolog.grounding.evidence import Evidence

_GIVEN, _FALSE = -1, np.iinfo(np.int64).max  # ranks, around those of the positive examples

_MAX_ROWS_EACH = 4_000
_MAX_POSITIVE_CELLS = 30_000_000  # rows times literals
_MAX_NEGATIVE_CELLS = 600_000_000


class Clamped:
    """A row for each substitution of a target's variables, for each of its examples.

    A positive example may rest only on smaller ones, and a negative example on any positive one.
    So rules that cover the positive examples here prove them, with no circular argument.
    """

    def __init__(
        self, scope: Scope, evidence: Evidence, constants: Mapping[str, Ids], budget: Budget
    ) -> None:
        self.scope, self._evidence = scope, evidence
        self._domains = {variable: constants[name] for variable, name in scope.extra.items()}
        self._ranks = _ranks(evidence, budget)
        positives = np.unique(evidence.goals[evidence.positive])
        positives = positives[self._rank_of(positives) != _GIVEN]
        negatives = np.setdiff1d(evidence.goals, list(self._ranks))
        wanted, unwanted = (
            Bindings.of_head(scope.head, atoms, evidence.universe)
            for atoms in (positives, negatives)
        )
        rows_each = math.prod(map(len, self._domains.values()))
        cells = rows_each * len(scope.literals)
        if (
            rows_each > _MAX_ROWS_EACH
            or wanted.count * cells > _MAX_POSITIVE_CELLS
            or unwanted.count * cells > _MAX_NEGATIVE_CELLS
        ):
            raise TooLarge

        self.literals: list[Literal] = []
        self._every = pack(np.ones((1, unwanted.count * rows_each), dtype=bool))[0]
        columns, bits = [], []
        for literal in budget.checking(scope.literals):
            column = self._holds(literal, wanted, self._rank_of(positives[wanted.origin]))
            if column.any():
                self.literals.append(literal)
                columns.append(column)
                bits.append(pack(self._holds(literal, unwanted).reshape(1, -1))[0])
        self._negative = np.array(bits, dtype=np.uint64).reshape(len(bits), len(self._every))
        table = np.array(columns, dtype=bool).reshape(len(columns), wanted.count, rows_each)
        self.positive = _fullest_rows(table.transpose(1, 2, 0), budget)  # [example, row, literal]

    def covered(self, body: Sequence[int]) -> Mask:
        """The positive examples with a row in which these literals hold."""
        return np.asarray(np.any(self.positive[..., body].all(axis=2), axis=1))

    def is_consistent(self, body: Sequence[int]) -> bool:
        return not self._violations(body).any()

    def counterexamples(self, body: Sequence[int], most: int, random: np.random.Generator) -> Mask:
        """Some rows of negative examples in which these literals hold, [row, literal]."""
        violations = self._violations(body)
        words = np.flatnonzero(violations != 0)
        words = random.choice(words, min(most, len(words)), replace=False)
        bits = (unpack(violations[words, None]) * random.random((len(words), 64))).argmax(axis=1)
        shifted = self._negative[:, words].T >> bits[:, None].astype(np.uint64)
        return np.asarray(shifted & 1, dtype=bool)

    def _violations(self, body: Sequence[int]) -> Words:
        rows: Words = self._every.copy()
        for literal in body:
            rows &= self._negative[literal]
        return rows

    def _holds(self, literal: Literal, heads: Bindings, below: Ids | None = None) -> Mask:
        """[head, row]. The literal is run once for each value of just the variables it uses."""
        used = self.scope.depends_on(literal)
        keys = [column for variable, column in heads.columns.items() if variable in used]
        firsts, kinds = distinct_rows(keys or [0 * heads.origin])
        table, shape = heads.take(firsts), [len(firsts)]
        for variable, domain in self._domains.items():
            shape.append(len(domain) if variable in used else 1)
            table = table.extend(variable, domain[: shape[-1]])
        rows, calls = self.scope.run(literal, table)
        ranks = np.full(table.count, _FALSE)
        ranks[rows] = _GIVEN if calls is None else self._rank_of(calls)
        grid = ranks.reshape(shape)
        holds = (grid != _FALSE)[kinds] if below is None else (below > grid[kinds].T).T
        whole = [len(domain) for domain in self._domains.values()]
        return np.broadcast_to(holds, (len(kinds), *whole)).reshape(len(kinds), math.prod(whole))

    def _rank_of(self, atoms: Ids) -> Ids:
        distinct, kinds = np.unique(atoms, return_inverse=True)
        return as_ids([self._ranks.get(atom, _FALSE) for atom in distinct.tolist()])[kinds]


def _ranks(evidence: Evidence, budget: Budget) -> dict[int, int]:
    """The true atoms of the targets: by size, and then in the standard order of terms."""
    problem, universe = evidence.problem, evidence.universe
    standard = cmp_to_key(partial(compare, ages={}))
    ordered = sorted(
        evidence.goals[evidence.positive].tolist(),
        key=lambda atom: (universe.sizes[atom], standard(universe.terms[atom])),
    )
    facts = (fact for target in problem.targets for fact in problem.background.facts(target) or ())
    known = evidence.ground((), budget, depth=0)
    given = [*universe.intern_all(facts).tolist(), *known.atoms[known.given].tolist()]
    return {atom: rank for rank, atom in enumerate(ordered)} | dict.fromkeys(given, _GIVEN)


def _fullest_rows(table: Mask, budget: Budget) -> Mask:
    """Drops each row that another of the same example includes, and repeats the rest to fill."""
    kept = []
    for rows in budget.checking(table):
        true = unpack(np.unique(pack(rows), axis=0))[:, : rows.shape[1]].astype(np.float32)
        kept.append(true[(true @ (1 - true).T == 0).sum(axis=1) == 1] != 0)
    shape = max(map(len, kept), default=0), table.shape[2]
    return np.array([np.resize(rows, shape) for rows in kept], bool).reshape(len(kept), *shape)
