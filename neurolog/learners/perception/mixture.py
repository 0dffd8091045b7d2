"""Candidate programs side by side, and the loop that trains their weights with the networks."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import torch
from torch import Tensor, nn

from neurolog.budget import Budget, OutOfTime
from neurolog.engine.errors import PrologError
from neurolog.learners.method import Run
from neurolog.learners.perception.problog import SECONDS_PER_QUERY, as_problog
from neurolog.learners.perception.senses import Perception
from neurolog.learners.program import Program
from neurolog.logic.terms import Term
from neurolog.probabilistic import fitting
from neurolog.probabilistic.annotations import Annotation, Learnable
from neurolog.probabilistic.batches import Evaluation, Row, Sources, evaluate
from neurolog.probabilistic.compilation import Intractable
from neurolog.probabilistic.learnable import Distribution
from neurolog.probabilistic.networks import INPUT, in_mode
from neurolog.probabilistic.shapes import Question, Shape, Shapes
from neurolog.problem.problem import Problem

_STEPS = 600
_SHARE_FOR_SMALL = 0.4
_MOST_EPOCHS = 100
_BATCH_SIZE = 32
_LEARNING_RATE = 2e-3
_WEIGHT_RATE = 0.05
_NEGLIGIBLE = 6.0  # a program whose log weight trails the best by this leaves the loop
_NO_PROOF = -50.0  # as a log probability, since minus infinity has no gradient
_ROWS_AT_ONCE = 256


class _Candidate:
    def __init__(self, problem: Problem, program: Program) -> None:
        problog = as_problog(problem, (clause.to_term() for clause in program.clauses))
        self.learnable = [each for each in problog.annotations if isinstance(each, Learnable)]
        self.is_stuck = False
        self._shapes = Shapes(problog, SECONDS_PER_QUERY)
        self._known: dict[int, Shape] = {}

    def shape(self, row: Row, budget: Budget) -> Shape | None:
        """None if the example has no proof. A program that loops or raises proves nothing."""
        if id(row) not in self._known and not self.is_stuck:
            budget.check()
            self._shapes.seconds = min(SECONDS_PER_QUERY, 1 + budget.remaining / 4)
            try:
                self._known[id(row)] = self._shapes.of(row.question)
            except (Intractable, PrologError):
                self.is_stuck = True
        shape = None if self.is_stuck else self._known[id(row)]
        return shape if shape and shape.answers else None


class Mixture:
    def __init__(self, problem: Problem, perception: Perception, names_inputs: bool) -> None:
        """Unless the background names inputs, examples that differ only in those compile once."""
        self._problem, self._perception = problem, perception
        self._candidates: dict[Program, _Candidate] = {}
        self._rows = []
        for example in problem.examples:
            raw = [] if names_inputs else perception.raw_in([example.atom])
            goal = _with_placeholders(example.atom, {term: n for n, term in enumerate(raw)})
            tensors: list[Any] = [perception.inputs[name][index] for name, index in raw]
            self._rows.append(Row(Question(goal, location=example.location), tensors))
        labels = [example.label for example in problem.examples]
        self.labels = torch.tensor(labels, dtype=torch.float64)
        self.learnable = nn.ModuleList(map(Distribution, self._candidate(Program(())).learnable))
        self.modules = nn.ModuleList([perception.networks, self.learnable])

    @property
    def is_trainable(self) -> bool:
        return any(parameter.requires_grad for parameter in self.modules.parameters())

    def probabilities(self, programs: Sequence[Program], budget: Budget) -> Tensor:
        """[example, program]"""
        batches = torch.split(torch.arange(len(self._rows)), _ROWS_AT_ONCE)
        with torch.no_grad(), in_mode(self._perception.networks, training=False):
            parts = [self._evaluate(programs, part.tolist(), budget)[0] for part in batches]
        return torch.cat(parts).exp()

    def train(
        self, programs: Sequence[Program], stretch: int, run: Run
    ) -> tuple[list[float], list[float]]:
        """Each program's weight, and each epoch's loss. `stretch` multiplies the steps.

        An example's probability is the mean, by these weights, of those that the programs give it.
        """
        logits = nn.Parameter(torch.zeros(len(programs), dtype=torch.float64))
        losses: list[float] = []

        def evaluate_batch(lesson: list[int], places: list[int]) -> tuple[Tensor, Evaluation]:
            run.budget.check()
            alive = (logits > logits.max() - _NEGLIGIBLE).nonzero()[:, 0]
            chosen = [programs[number] for number in alive.tolist()]
            found, evaluation = self._evaluate(chosen, [lesson[n] for n in places], run.budget)
            return (found + logits[alive].log_softmax(0)).logsumexp(1), evaluation

        def report(progress: fitting.Progress) -> None:
            if progress.seen == progress.examples:
                losses.append(progress.loss)
            run.budget.report(f"training: {progress}")

        networks = self._perception.networks
        weights = nn.ModuleList([nn.ParameterList([logits]), self.learnable])
        with suppress(OutOfTime), torch.enable_grad(), in_mode(networks, training=True):
            for lesson, share in self._lessons():
                plan, labels = self._plan(len(lesson), share * stretch, run), self.labels[lesson]
                fitting.fit(
                    partial(evaluate_batch, lesson), labels, networks, weights, plan, report
                )
        return logits.softmax(0).tolist(), losses

    def _lessons(self) -> list[tuple[list[int], float]]:
        """Examples and their share of the steps. Those with few inputs say most about each."""
        sizes = [len(row.tensors) for row in self._rows]
        few = sorted(size for size in sizes if size) or [0]
        everything = list(range(len(sizes)))
        small = [number for number in everything if sizes[number] <= few[len(few) // 5]]
        if small == everything:
            return [(everything, 1.0)]
        return [(small, _SHARE_FOR_SMALL), (everything, 1 - _SHARE_FOR_SMALL)]

    def _plan(self, examples: int, share: float, run: Run) -> fitting.Plan:
        settings = self._problem.settings
        per_epoch = math.ceil(examples / _BATCH_SIZE)
        steps = int(settings.get("steps", min(_STEPS, _MOST_EPOCHS * per_epoch)))
        rate = float(settings.get("learning_rate", _LEARNING_RATE))
        epochs = math.ceil(share * steps / per_epoch)
        return fitting.Plan(epochs, _BATCH_SIZE, rate, _WEIGHT_RATE, 0.0, run.seed)

    def _candidate(self, program: Program) -> _Candidate:
        if program not in self._candidates:
            self._candidates[program] = _Candidate(self._problem, program)
        return self._candidates[program]

    def _evaluate(
        self, programs: Sequence[Program], numbers: Sequence[int], budget: Budget
    ) -> tuple[Tensor, Evaluation]:
        """Log probabilities, [example, program]. Each network runs once for all the programs."""
        candidates = list(map(self._candidate, programs))
        pairs = [(self._rows[number], candidate) for number in numbers for candidate in candidates]
        shapes = [candidate.shape(row, budget) for row, candidate in pairs]
        places = [place for place, shape in enumerate(shapes) if shape]
        learnable: dict[Annotation, nn.Module] = {
            annotation: module
            for candidate in candidates
            for annotation, module in zip(candidate.learnable, self.learnable, strict=True)
        }
        networks, inputs = dict(self._perception.networks.items()), self._perception.inputs
        sources = Sources(networks, learnable, inputs, torch.device("cpu"))
        evaluation = evaluate([pairs[n][0] for n in places], list(filter(None, shapes)), sources)
        found = evaluation.log_probabilities.cpu().double()
        table = found.new_full((len(pairs),), _NO_PROOF)
        table = table.index_copy(0, torch.tensor(places, dtype=torch.int64), found)
        return table.view(len(numbers), len(programs)), evaluation


def _with_placeholders(term: Term, numbers: dict[Term, int]) -> Term:
    if type(term) is not tuple or not numbers:
        return term
    if len(term) == 2 and term in numbers:
        return (INPUT, numbers[term])
    return (term[0], *(_with_placeholders(part, numbers) for part in term[1:]))
