"""The entry points: whole programs for `auto`, and single clauses to use as features."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from neurolog.budget import Budget, OutOfTime
from neurolog.candidates.description import DescriptionLength, Scored
from neurolog.candidates.relational.choice import Penalty, Stock
from neurolog.candidates.relational.covering import Covering
from neurolog.candidates.relational.effort import Effort, Meter
from neurolog.candidates.relational.rules import Rule
from neurolog.grounding.arrays import Floats, Ids, Mask, TooLarge
from neurolog.grounding.bindings import coverage
from neurolog.grounding.crisp import predictions
from neurolog.grounding.evidence import Evidence
from neurolog.logic.clauses import Clause

_RESAMPLES = 5
_MISTAKE_BITS = 1_000.0
_ALTERNATIVES = 6
_MOST_CELLS = 4_000_000  # clauses times examples, when the search saw only a sample


def propose(
    evidence: Evidence, best: Scored | None, budget: Budget, effort: Effort
) -> list[list[Clause]]:
    """Programs without recursion, best first."""
    if best and not best.mistakes and not best.error_bits:
        return []
    given = predictions(evidence.ground([], budget), np.ones((1, 0), dtype=bool))[:, 0]
    meter, random = Meter(budget), np.random.default_rng(0)
    rows = _sample(evidence.positive, effort.examples, random)
    known: list[Rule] = []
    for _ in range(_RESAMPLES):
        sample = evidence.take(rows)
        covering = Covering(sample, given[rows], effort, meter)
        with suppress(OutOfTime):
            covering.run(known)
        programs = _choose(covering.rules, covering.programs, sample, given[rows])
        if len(rows) == len(evidence.goals) or not programs:
            break
        exact = [p for p in programs if not sample.mistakes(covering.proved(p))]
        if not exact:
            break
        known = list(dict.fromkeys(rule for program in programs for rule in program))
        proved = np.any([given, *(_proved(rule, evidence) for rule in exact[0])], axis=0)
        wrong = np.flatnonzero((proved != evidence.positive) & ~evidence.sampled)
        if not len(wrong):
            programs = exact[:1]
        if not len(wrong) or budget.expired:
            break
        more = random.permutation(wrong)[: effort.examples // 4]
        rows = _positives_first(np.union1d(rows, more), evidence.positive)
    return [[rule.clause for rule in program] for program in programs]


def _proved(rule: Rule, evidence: Evidence) -> Mask:
    try:
        return coverage(rule.clause, evidence.goals, evidence.relations)
    except (TooLarge, OutOfTime):
        return np.zeros(len(evidence.goals), dtype=bool)


def _sample(positive: Mask, size: int, random: np.random.Generator) -> Ids:
    """As many of each label as there are, or as fit."""
    rare, common = sorted((np.flatnonzero(positive), np.flatnonzero(~positive)), key=len)
    rare = random.permutation(rare)[: size // 2]
    common = random.permutation(common)[: size - len(rare)]
    return _positives_first(np.union1d(rare, common), positive)


def _positives_first(rows: Ids, positive: Mask) -> Ids:
    return rows[np.argsort(~positive[rows], kind="stable")]


def _choose(
    found: dict[Rule, Mask], starts: Sequence[list[Rule]], evidence: Evidence, given: Mask
) -> list[list[Rule]]:
    if not found:
        return []
    length, rules = DescriptionLength(evidence), list(found)
    bits = np.array([length.clause_bits(rule.clause) for rule in rules])
    proved = np.array(list(found.values()))
    stock = Stock(proved, bits, evidence.positive, given, evidence.problem.bias.max_clauses)

    def mistakes(true_positives: Ids, false_positives: Ids) -> Floats:
        if evidence.sampled.any():
            errors = length.error_bits(true_positives, false_positives)
            return errors + _MISTAKE_BITS * (length.positives - true_positives)
        return _MISTAKE_BITS * (length.positives - true_positives + false_positives)

    penalties: list[Penalty] = [length.error_bits, mistakes]
    numbered = [[rules.index(rule) for rule in start] for start in starts] or [[]]
    programs = []
    for penalty in penalties:
        improved = [stock.improve(start, penalty) for start in numbered]
        programs.append(min(improved, key=lambda program: stock.cost(program, penalty)))
    if evidence.mistakes(np.any([given, *proved[programs[1]]], axis=0)):
        programs.pop()
    return [[rules[at] for at in program] for program in dict.fromkeys(map(tuple, programs))]
