"""Description length: the bits that a program takes, plus the bits to list its mistakes."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from neurolog.grounding.arrays import Floats, Mask
from neurolog.grounding.evidence import Evidence
from neurolog.logic.clauses import Clause, atom_of
from neurolog.logic.terms import (
    Indicator,
    Term,
    Var,
    arguments,
    indicator,
    subterms,
    term_key,
    variables,
)

HEAD_BITS = 5.0
SYMBOL_BITS = 1.0
LENIENCE = 0.5
# A variable costs more than repeating one or than an empty structure, so of two clauses that
# prove the same examples the less general wins: `p([], A, A)` over `p(_, A, A)`.
VARIABLE_BITS = 0.7
_ONLY_CONSTANT_BITS = 0.3
_OTHER_CONSTANT_BITS = 3.0
_ARGUMENT_BITS = 0.01  # only breaks ties, in favour of the plainer predicate
# Without negative examples, ignoring an argument is the cheapest way to prove more.
_IGNORED_BITS = 4.0
# `p(A, A)` is the shortest base of a recursion, and claims much if no positive example is like it.
_UNSEEN_REFLEXIVE_BITS = 5.0
_CROSSING_BITS = 1.5  # for a recursive call that passes one argument on in the place of another

# Where the errors still outweigh a long program, no short one is true and clauses are worth adding
# on less evidence. So the rest of such a program costs less, which predicts better.
FULL_PRICE_BITS = 80.0
LOW_PRICE = 0.4

# Most problems have no wrong labels, so an exact fit may be longer than the code alone allows.
_EXACT_ALLOWANCE = 8.0
_TELLING_MISTAKES, _EVEN, _LOW_NOISE = 300, 1.15, 0.12
_HANDFUL = 24  # examples; among more, a long exact fit that compresses nothing has fitted noise
_MUCH = 0.05  # of the rarer label


class Scored(NamedTuple):
    clauses: tuple[Clause, ...]
    program_bits: float
    error_bits: float
    mistakes: int
    even_noise: bool = False  # whether its mistakes look like nothing but flipped labels

    @property
    def bits(self) -> float:
        discounted = min(self.program_bits, self.error_bits / 2) - FULL_PRICE_BITS
        return self.program_bits + self.error_bits - (1 - LOW_PRICE) * max(0.0, discounted)

    @property
    def recursive(self) -> bool:
        """Whether it calls a predicate that it defines."""
        defined = {clause.predicate for clause in self.clauses}
        return any(call in defined for clause in self.clauses for call in clause.calls())

    @property
    def lenient_bits(self) -> float:
        """For examples too few to pay for any program. Many programs mean the same, so the code
        overstates what choosing one costs."""
        return LENIENCE * self.program_bits + self.error_bits


class DescriptionLength:
    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence
        bias = evidence.problem.bias
        vocabulary = {mode.predicate for modes in bias.bodies.values() for mode in modes}
        self.literal_bits = 1.0 + 0.75 * math.log2(1 + len(vocabulary))
        ends = [(kind, mode.template) for kind, mode in bias.constructors if not mode.places]
        rivals = Counter(kind for kind, _ in ends)
        self._end_bits = {end: _ONLY_CONSTANT_BITS + math.log2(rivals[kind]) for kind, end in ends}
        self._has_samples = bool(evidence.sampled.any())
        self.positives = int(evidence.positive.sum())
        self.least_mistakes = evidence.least_mistakes
        self.negatives = len(evidence.labels) - self.positives
        steps = np.log2(np.arange(1, len(evidence.labels) + 1))
        self._log_factorial = np.concatenate([[0.0], steps.cumsum()])
        self.chance_bits = float(self._log_choose(len(evidence.labels), self.positives))

    @cached_property
    def _irreflexive(self) -> set[Indicator]:
        problem = self._evidence.problem
        seen = (e.atom for e in problem.examples if e.positive and _is_reflexive(e.atom))
        return set(problem.targets).difference(map(indicator, seen))

    def constant_bits(self, constant: Term) -> float:
        return self._end_bits.get(constant, _OTHER_CONSTANT_BITS)

    def clause_bits(self, clause: Clause) -> float:
        bits = HEAD_BITS + self.literal_bits * len(clause.body)
        bits += VARIABLE_BITS * len(clause.variables()) + _CROSSING_BITS * _crossings(clause)
        bits += _ARGUMENT_BITS * sum(len(arguments(atom_of(literal))) for literal in clause.body)
        is_identity = not clause.body and _is_reflexive(clause.head) and type(clause.head[1]) is Var
        if is_identity and clause.predicate in self._irreflexive:
            bits += _UNSEEN_REFLEXIVE_BITS
        if clause.predicate in clause.calls() and tuple in map(type, arguments(clause.head)):
            # Few ways of recursing on a term make sense, and countless patterns that list cases.
            bits -= self.literal_bits
        if self._has_samples:
            bits += _IGNORED_BITS * ignored_arguments(clause)
        for literal in (clause.head, *clause.body):
            for argument in arguments(atom_of(literal)):
                for part in subterms(argument):
                    if type(part) is tuple:
                        bits += SYMBOL_BITS
                    elif type(part) is not Var:
                        bits += self.constant_bits(part)
        return bits

    def program_bits(self, clauses: Iterable[Clause]) -> float:
        return sum(map(self.clause_bits, clauses))

    def error_bits(self, true_positives: ArrayLike, false_positives: ArrayLike) -> Floats:
        """The bits that say which proved examples are negative, and which others are positive."""
        tp, fp = np.asarray(true_positives, np.int64), np.asarray(false_positives, np.int64)
        unproved = self.positives + self.negatives - tp - fp
        bits = self._log_choose(tp + fp, fp) + self._log_choose(unproved, self.positives - tp)
        if not self._has_samples:  # of which any program proves many
            bits += np.log2(1 + fp)  # how many there are; `chance_bits` is given the other count
        # Proving mostly negatives would compress the labels just as well, and be useless.
        return np.where(tp * self.negatives > fp * self.positives, bits, self.chance_bits)

    def errors_of(self, proved: Mask) -> Floats:
        """`error_bits` for each column of [example, program]."""
        true_positives = proved[self._evidence.positive].sum(axis=0)
        return self.error_bits(true_positives, proved.sum(axis=0) - true_positives)

    def score(self, clauses: Sequence[Clause], proved: Mask) -> Scored:
        error_bits = float(self.errors_of(proved))
        mistakes = self._evidence.mistakes(proved)
        program_bits, even = self.program_bits(clauses), self._is_even_noise(proved)
        return Scored(tuple(clauses), program_bits, error_bits, mistakes, even)

    def _is_even_noise(self, proved: Mask) -> bool:
        """Whether labels are wrong at one low rate among the proved examples and the others.

        A missing clause or literal would raise one of the two. It takes many mistakes to tell.
        """
        wrong = proved != self._evidence.positive
        sides = wrong[proved], wrong[~proved]
        if min(side.sum() for side in sides) < _TELLING_MISTAKES or self._evidence.sampled.any():
            return False
        low, high = sorted(side.mean() for side in sides)
        return bool(high < _EVEN * low and high < _LOW_NOISE)

    def saving(self, scored: Scored) -> float:
        """The bits that the program saves over listing the labels."""
        return self.chance_bits - scored.bits

    def explains_much(self, scored: Scored) -> bool:
        """Whether the mistakes that are left are more likely wrong labels than a missing clause."""
        return scored.recursive and self.saving(scored) > 0

    def is_convincing(self, scored: Scored) -> bool:
        """Random labels cannot be compressed. An exact fit counts too, unless it lists examples."""
        targets = self._evidence.problem.targets
        cases = [
            c for c in scored.clauses if c.predicate in targets and c.predicate not in c.calls()
        ]
        lists_examples = len(cases) > max(2, self.positives / 2)
        return self.saving(scored) > 0 or not (scored.mistakes or lists_examples)

    def best(self, programs: Sequence[Scored]) -> Scored:
        """The shortest description, or an exact fit that is not much longer.

        Where no program compresses the labels, as with a handful of examples, there is no ground
        for calling any label wrong, and the exact fit stands.
        """
        shortest = min(programs, key=lambda scored: scored.bits)
        exact = min((p for p in programs if not p.mistakes), key=lambda p: p.bits, default=None)
        inexact = shortest
        if self.saving(shortest) <= 0:  # then the shortest is merely the one that says least
            inexact = min(programs, key=lambda scored: scored.lenient_bits)
        if exact is None:
            return inexact
        affordable = exact.bits <= shortest.bits + shortest.error_bits + _EXACT_ALLOWANCE
        trusted = (
            self._evidence.problem.bias.declared or (~self._evidence.sampled).sum() <= _HANDFUL
        )
        unchallenged = trusted and self.saving(shortest) <= 0
        stands = affordable or unchallenged or self._is_intended(exact, shortest)
        return exact if stands else inexact

    def _is_intended(self, exact: Scored, shortest: Scored) -> bool:
        """Whether an exact fit in the user's own vocabulary is more likely right than overfitted.

        It must take less than a bit for each example, which a fit to much noise cannot. And it
        must be of the same order as the shortest program, unless that one misses much.
        """
        if not self._evidence.problem.bias.declared or exact.bits > len(self._evidence.labels):
            return False
        misses_much = shortest.mistakes >= _MUCH * min(self.positives, self.negatives)
        return misses_much or exact.bits <= 3 * shortest.bits

    def _log_choose(self, count: ArrayLike, chosen: ArrayLike) -> Floats:
        table, rest = self._log_factorial, np.subtract(count, chosen)
        return np.asarray(table[np.asarray(count)] - table[np.asarray(chosen)] - table[rest])


def _is_reflexive(atom: Term) -> bool:
    args = arguments(atom)
    return len(args) == 2 and term_key(("", *args)) == term_key(("", args[0], args[0]))


def ignored_arguments(clause: Clause) -> int:
    """How many arguments of the body are variables that occur nowhere else."""
    uses = Counter(part for part in subterms(clause.to_term()) if type(part) is Var)
    return sum(uses[argument] == 1 for goal in clause.body for argument in arguments(goal))


def _crossings(clause: Clause) -> int:
    calls = [literal for literal in clause.body if indicator(literal) == clause.predicate]
    in_head = set(variables(clause.head)) if calls else set()
    return sum(
        in_head.isdisjoint(variables(passed)) != set(variables(own)).isdisjoint(variables(passed))
        for call in calls
        for own, passed in zip(arguments(clause.head), arguments(call), strict=True)
    )
