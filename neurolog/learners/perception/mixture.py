"""Candidate programs side by side, and the loop that trains their weights with the networks."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import torch
from torch import Tensor, nn

from neurolog.budget import Budget, OutOfTime
from neurolog.engine.errors import PrologError
from neurolog.learners.method import Run
from neurolog.learners.perception.problog import SECONDS_PER_QUERY, as_problog
from neurolog.learners.perception.senses import Perception
from neurolog.learners.program import Program
from neurolog.logic.terms import Indicator, Term, subterms
from neurolog.probabilistic import fitting
from neurolog.probabilistic.annotations import Annotation, Learnable
from neurolog.probabilistic.batches import Evaluation, Row, Sources, evaluate
from neurolog.probabilistic.compilation import Intractable
from neurolog.probabilistic.learnable import Distribution
from neurolog.probabilistic.networks import INPUT, in_mode, stored_input
from neurolog.probabilistic.program import Program as ProbLog
from neurolog.probabilistic.shapes import Question, Shape, Shapes
from neurolog.problem.problem import Example, Problem

_STEPS = 600
_SHARE_FOR_SMALL = 0.4
_MOST_EPOCHS = 100
_BATCH_SIZE = 32
_LEARNING_RATE = 2e-3
_WEIGHT_RATE = 0.2
_INFOLOSS = 4.0
_NEGLIGIBLE = 6.0  # a program whose log weight trails the best by this leaves the loop
_NO_PROOF = -50.0  # as a log probability, since minus infinity has no gradient
_ROWS_AT_ONCE = 256


class Effort(NamedTuple):
    stretch: int  # how many times the usual steps are taken
    assumes_balance: bool  # whether each network's classes are taken to be about equally frequent


class _Candidate:
    def __init__(self, problem: Problem, program: Program, perception: Perception) -> None:
        problog = as_problog(problem, (clause.to_term() for clause in program.clauses))
        self.learnable = [each for each in problog.annotations if isinstance(each, Learnable)]
        self.names_inputs = any(map(perception.is_raw, _terms_in_reach(problog, problem.targets)))
        self._is_stuck = False
        self._shapes = Shapes(problog, SECONDS_PER_QUERY)
        self._known: dict[int, Shape] = {}

    def shape(self, row: Row, budget: Budget) -> Shape | None:
        """None if the example has no proof. A program that loops or raises proves nothing."""
        if id(row) not in self._known and not self._is_stuck:
            budget.check()
            left = budget.remaining
            self._shapes.seconds = min(SECONDS_PER_QUERY, 1 + left / 4, left)
            try:
                self._known[id(row)] = self._shapes.of(row.question)
            except (Intractable, PrologError):
                budget.check()
                self._is_stuck = True
        shape = None if self._is_stuck else self._known[id(row)]
        return shape if shape and shape.answers else None


class Mixture:
    def __init__(self, problem: Problem, perception: Perception) -> None:
        self._problem, self._perception = problem, perception
        self._candidates: dict[Program, _Candidate] = {}
        # Examples that differ only in their inputs compile once, unless a program names inputs.
        self._rows = [_with_placeholders(example, perception) for example in problem.examples]
        self._plain_rows = [
            Row(Question(e.atom, location=e.location), []) for e in problem.examples
        ]
        labels = [example.label for example in problem.examples]
        self.labels = torch.tensor(labels, dtype=torch.float64)
        self.learnable = nn.ModuleList(map(Distribution, self._candidate(Program(())).learnable))
        self.modules = nn.ModuleList([perception.networks, self.learnable])

    @property
    def is_trainable(self) -> bool:
        return any(parameter.requires_grad for parameter in self.modules.parameters())

    def probabilities(self, program: Program, budget: Budget) -> Tensor:
        """[example]"""
        batches = torch.split(torch.arange(len(self._rows)), _ROWS_AT_ONCE)
        with torch.no_grad(), in_mode(self._perception.networks, training=False):
            parts = [self._evaluate([program], part.tolist(), budget)[0] for part in batches]
        del self._candidates[program]  # hundreds may be weighed, each once
        return torch.cat(parts)[:, 0].exp()

    def train(
        self, programs: Sequence[Program], effort: Effort, run: Run
    ) -> tuple[list[float], list[float]]:
        """Each program's weight, and each epoch's loss.

        An example's probability is the mean, by these weights, of those that the programs give it.
        """
        logits = nn.Parameter(torch.zeros(len(programs), dtype=torch.float64))
        losses: list[float] = []

        def evaluate_batch(lesson: list[int], places: list[int]) -> tuple[Tensor, Evaluation]:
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
            for lesson, plan in self._lessons(effort, run.seed):
                evaluate_lesson, labels = partial(evaluate_batch, lesson), self.labels[lesson]
                fitting.fit(evaluate_lesson, labels, networks, weights, plan, report)
        return logits.softmax(0).tolist(), losses

    def _lessons(self, effort: Effort, seed: int) -> Iterator[tuple[list[int], fitting.Plan]]:
        """Examples, and how to train on them. Those with few inputs say most about each."""
        settings = self._problem.settings
        rate = float(settings.get("learning_rate", _LEARNING_RATE))
        infoloss = _INFOLOSS if effort.assumes_balance else 0.0
        plan = fitting.Plan(1, _BATCH_SIZE, rate, _WEIGHT_RATE, infoloss, seed)
        sizes = [len(row.tensors) for row in self._rows]
        few = sorted(size for size in sizes if size) or [0]
        everything = list(range(len(sizes)))
        small = [number for number in everything if sizes[number] <= few[len(few) // 5]]
        first = 0 if small == everything else _SHARE_FOR_SMALL
        for lesson, share in (small, first), (everything, 1 - first):
            per_epoch = math.ceil(len(lesson) / _BATCH_SIZE)
            steps = int(settings.get("steps", min(_STEPS, _MOST_EPOCHS * per_epoch)))
            yield (
                lesson,
                plan._replace(epochs=math.ceil(effort.stretch * share * steps / per_epoch)),
            )

    def _candidate(self, program: Program) -> _Candidate:
        if program not in self._candidates:
            self._candidates[program] = _Candidate(self._problem, program, self._perception)
        return self._candidates[program]

    def _evaluate(
        self, programs: Sequence[Program], numbers: Sequence[int], budget: Budget
    ) -> tuple[Tensor, Evaluation]:
        """Log probabilities, [example, program]. Each network runs once for all the programs."""
        candidates = list(map(self._candidate, budget.checking(programs)))
        pairs = [
            ((self._plain_rows if candidate.names_inputs else self._rows)[number], candidate)
            for number in numbers
            for candidate in candidates
        ]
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


def _terms_in_reach(program: ProbLog, targets: Sequence[Indicator]) -> Iterator[Term]:
    """The parts of each clause that a target may use. Any name counts as a call, as for call/N."""
    unvisited: dict[str, list[Term]] = {}
    for predicate, statements in program.statements.items():
        clauses = (("", statement.head, statement.body) for statement in statements)
        unvisited.setdefault(predicate.name, []).extend(clauses)
    waiting = [clause for target in targets for clause in unvisited.pop(target.name, ())]
    while waiting:
        for part in subterms(waiting.pop()):
            yield part
            waiting += unvisited.pop(part[0] if type(part) is tuple else part, ())


def _with_placeholders(example: Example, perception: Perception) -> Row:
    raw = perception.raw_in([example.atom])

    def masked(term: Term) -> Term:
        if perception.is_raw(term):
            return (INPUT, raw.index(term))
        return (term[0], *map(masked, term[1:])) if type(term) is tuple else term

    question = Question(masked(example.atom) if raw else example.atom, location=example.location)
    return Row(question, [stored_input(perception.inputs, term, example.location) for term in raw])
