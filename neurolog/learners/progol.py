"""Progol (Muggleton 1995): inverse entailment, A* and sequential covering."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from neurolog.budget import Budget, OutOfTime
from neurolog.candidates.astar import Covering, Found, best_clause
from neurolog.candidates.bottom import body_modes, bottom_clause
from neurolog.grounding.arrays import Mask
from neurolog.grounding.evidence import Evidence
from neurolog.grounding.relations import Relations
from neurolog.learners.attempts import Attempt, Fit, best_attempt, with_grace
from neurolog.learners.method import Outcome, Run
from neurolog.learners.theories import proved_by, reduced, with_examples_as_facts
from neurolog.logic.clauses import Clause
from neurolog.logic.subsumption import subsumes
from neurolog.logic.terms import indicator

_DEPTH = 3
_MAX_BODY = 4
_NODES = 2_000
_SEARCH_SHARE = 0.9  # the rest is for grounding the theory, without which it would be lost
_PATIENCE = 8  # seeds in a row that compress nothing, after which the rest are taken for noise


def learn(evidence: Evidence, run: Run) -> Outcome:
    noises = {"clauses of least loss": math.inf, "clauses that prove no negative example": 0.0}
    if (noise := evidence.problem.settings.get("noise")) is not None:
        noises = {f"clauses that prove at most {noise} negative examples": float(noise)}
    attempts = [Attempt(name, partial(_cover, noise)) for name, noise in noises.items()]
    return best_attempt(attempts, evidence, run, "search")


def _cover(noise: float, evidence: Evidence, budget: Budget) -> Fit:
    """While some positive example is unproved, add the best clause above its bottom clause."""
    max_clauses = evidence.problem.bias.max_clauses or math.inf
    relations = with_examples_as_facts(evidence)
    theory: list[Clause] = []
    proved = proved_by(theory, evidence, budget)
    failures, search = 0, budget.share(_SEARCH_SHARE)
    with suppress(OutOfTime):
        # Small examples first, so that base clauses come before those that need them.
        for seed in np.argsort(evidence.sizes, kind="stable").tolist():
            if len(theory) >= max_clauses or failures >= _PATIENCE:
                break
            if proved[seed] or not evidence.positive[seed]:
                continue
            budget.report(f"{len(theory)} clauses, {evidence.mistakes(proved)} mistakes")
            found = _generalise(seed, proved, theory, evidence, relations, noise, search)
            failures = 0 if found and found.compression > 0 else failures + 1
            # One that is wrong as often as right would only hide examples from better clauses.
            if found and found.compression + found.clause.size > 0:
                proved = proved | proved_by([*theory, found.clause], evidence, search)
                theory = [*(old for old in theory if not subsumes(found.clause, old)), found.clause]
    cut_short = search.expired
    return Fit(reduced(theory, evidence, with_grace(budget)), timed_out=cut_short)


def _generalise(
    seed: int,
    proved: Mask,
    theory: list[Clause],
    evidence: Evidence,
    relations: Relations,
    noise: float,
    budget: Budget,
) -> Found | None:
    settings, bias = evidence.problem.settings, evidence.problem.bias
    example = int(evidence.goals[seed])
    target = indicator(evidence.universe.terms[example])
    rows = ~(proved & evidence.positive)
    rest = evidence.take(rows)
    # Sampled atoms only stand in for negative examples: together they weigh as the positives do.
    sampled_cost = min(1.0, evidence.positive.sum() / max(1, evidence.sampled.sum()))
    covering = Covering(
        goals=rest.goals,
        gains=rest.positive,
        negatives=~rest.positive & ~rest.sampled,
        costs=np.where(rest.sampled, sampled_cost, ~rest.positive),
        relations=relations,
        bias=replace(bias, max_body=_MAX_BODY) if bias.max_body is None else bias,
        prove=lambda clause: proved_by([*theory, clause], rest, budget) & ~proved[rows],
        nodes=int(settings.get("nodes", _NODES)),
        noise=noise,
        minpos=int(settings.get("minpos", 1)),
    )
    depth, modes = int(settings.get("depth", _DEPTH)), body_modes(target, bias)
    found = []
    for head in bias.heads:
        bottom = bottom_clause(example, head, modes, relations, depth, budget)
        if bottom and (best := best_clause(bottom, covering, budget)):
            found.append(best)
    return max(found, key=lambda best: best.compression, default=None)
