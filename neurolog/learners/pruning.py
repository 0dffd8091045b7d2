"""Reads rules off a dNL network's memberships, and prunes what the examples do not need."""

from collections.abc import Sequence
from itertools import islice, product

import numpy as np

from neurolog.budget import Budget
from neurolog.candidates.description import DescriptionLength
from neurolog.candidates.substitutions import Rule, Substitutions
from neurolog.grounding.arrays import Floats
from neurolog.grounding.crisp import predictions
from neurolog.logic.clauses import Clause

_MEMBER = 0.5
_MAX_RULES = 64  # that one CNF is multiplied out to


def read_rules(table: Substitutions, inner: Floats, outer: Floats, normal_form: str) -> list[Rule]:
    """One restart's rules, from [literal, neuron] and [predicate, neuron]. Weak literals first."""
    rules = []
    for predicate, gates in enumerate(outer):
        own = np.flatnonzero(np.equal(table.owner, predicate))
        neurons = []
        for memberships in inner[own].T[gates > _MEMBER]:
            order = memberships.argsort(kind="stable")
            neurons.append(tuple(own[order[memberships[order] > _MEMBER]].tolist()))
        bodies = neurons if normal_form == "dnf" else islice(product(*neurons), _MAX_RULES)
        rules += [Rule(predicate, tuple(dict.fromkeys(body))) for body in bodies]
    return rules


def prune(
    rules: Sequence[Rule],
    table: Substitutions,
    length: DescriptionLength,
    budget: Budget,
    literal_bits: float = 0.0,
) -> list[Rule]:
    """Switch off each literal and rule that saves no more than `literal_bits` a literal."""

    def loss(rules: Sequence[Rule]) -> float:
        proved = predictions(table.program(rules), np.ones((1, len(rules)), dtype=bool))
        size = sum(1 + len(rule.body) for rule in rules)
        return float(length.errors_of(proved)[0]) + literal_bits * size

    kept = list(dict.fromkeys(rule for rule in rules if table.clause(rule)))
    least = loss(kept)
    for at in reversed(range(len(kept))):
        for literal in kept[at].body:
            if budget.expired:
                return kept
            shorter = kept[at]._replace(body=tuple(x for x in kept[at].body if x != literal))
            trial = [*kept[:at], shorter, *kept[at + 1 :]]
            if (bits := loss(trial)) <= least and table.clause(shorter):
                kept, least = trial, bits
    for at in reversed(range(len(kept))):
        trial = [*kept[:at], *kept[at + 1 :]]
        if (bits := loss(trial)) <= least:
            kept, least = trial, bits
    return kept


def clauses_of(rules: Sequence[Rule], table: Substitutions) -> list[Clause]:
    """Those that the bias allows."""
    clauses = ((table.scopes[rule.predicate], table.clause(rule)) for rule in rules)
    return [clause.canonical() for scope, clause in clauses if clause and scope.allows(clause)]
