"""Evidence that the examples give only by omission: that each input has one output.

A few negatives rarely rule out every wrong answer, so a program may fit them all and still offer
several outputs for one input. It then explains the positives badly, since it leaves open which
output each has. Its other answers serve as negatives, if a program can be found that avoids them.
"""

import math
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from neurolog.budget import Budget
from neurolog.candidates.description import Scored
from neurolog.engine.limits import Limits
from neurolog.errors import NeurologError
from neurolog.grounding.arrays import as_ids
from neurolog.grounding.evidence import Evidence
from neurolog.grounding.relations import input_positions
from neurolog.learners.ordering import in_flow_order
from neurolog.learners.program import Program
from neurolog.logic.terms import Term, Var, arguments, indicator, is_ground

_QUESTIONS = 60
_ANSWERS = 4  # for each question
_LIMITS = Limits(inferences=5_000)


class Surplus(NamedTuple):
    evidence: Evidence  # with the other answers added as negatives
    bits: float  # what it takes to pick the positives out from among them


def surplus_answers(program: Scored, evidence: Evidence, budget: Budget) -> Surplus | None:
    """None unless the modes declare outputs, the positives agree, and the program does not."""
    problem, universe = evidence.problem, evidence.universe
    learned = {clause.predicate for clause in program.clauses}
    ordered = tuple(in_flow_order(clause, problem.bias, learned) for clause in program.clauses)
    engine = Program(ordered).over(problem.background)
    known = set(evidence.goals.tolist())
    others: dict[int, None] = {}
    bits = 0.0
    for question in _questions(evidence)[:_QUESTIONS]:
        if budget.expired:
            return None
        answers = []
        try:
            for answer in islice(engine.solve(question, _LIMITS), 4 * _ANSWERS):
                answers += [universe.intern(answer)] if is_ground(answer) else []
        except NeurologError:
            pass  # the answers before an endless branch still count
        new = [atom for atom in dict.fromkeys(answers) if atom not in known]
        bits += math.log2(1 + len(new))
        others |= dict.fromkeys(new[:_ANSWERS])
    if not others:
        return None
    extended = replace(
        evidence,
        goals=np.concatenate([evidence.goals, as_ids(list(others))]),
        labels=np.pad(evidence.labels, (0, len(others))),
        sampled=np.pad(evidence.sampled, (0, len(others))),
    )
    return Surplus(extended, bits)


def _questions(evidence: Evidence) -> list[Term]:
    """The positives with their outputs left open, smallest first."""
    inputs = {head.predicate: input_positions(head) for head in evidence.problem.bias.heads[::-1]}
    universe = evidence.universe
    positives = sorted(set(evidence.goals[evidence.positive].tolist()))
    questions = {}
    for goal in sorted(positives, key=universe.sizes.__getitem__):
        atom = universe.terms[goal]
        given = inputs[indicator(atom)]
        if 0 < len(given) < len(arguments(atom)):
            key = (atom[0], *(universe.arguments(goal)[at] for at in given))
            if key in questions:
                return []
            args = (arg if at in given else Var() for at, arg in enumerate(arguments(atom)))
            questions[key] = (atom[0], *args)
    return list(questions.values())
