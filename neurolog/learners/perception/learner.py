"""Weighs candidate programs by their exact probabilities while the networks train."""

import copy
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import torch

from neurolog.budget import OutOfTime
from neurolog.errors import NeurologError
from neurolog.learners.method import Method, Outcome, Run
from neurolog.learners.perception.judging import Fit, error_of, says_nothing
from neurolog.learners.perception.mixture import Effort, Mixture
from neurolog.learners.perception.problog import as_problog, refuse_networks, with_probabilities
from neurolog.learners.perception.proposing import Proposer, has_negatives
from neurolog.learners.perception.senses import Perception
from neurolog.learners.perception.weighing import Scales
from neurolog.learners.program import Program, before_scoring, for_scoring
from neurolog.problem.problem import Problem

_GOOD_ENOUGH, _TOLERABLE = 0.1, 0.5  # as a fit's error
_DECISIVE = 0.9  # as a weight
_LONGEST = 3
_ATTEMPTS = (  # each with the most calls in a formula
    (2, Effort(stretch=1, assumes_balance=False)),
    (2, Effort(stretch=2, assumes_balance=True)),
    (_LONGEST, Effort(stretch=1, assumes_balance=True)),
    (_LONGEST, Effort(stretch=2, assumes_balance=False)),
)


def learn(problem: Problem, method: Method, run: Run) -> Fit:
    if own := next((example for example in problem.examples if example.facts), None):
        message = "an example cannot bring its own facts where the background is probabilistic"
        raise NeurologError(message, own.location, "write them into the background")
    if run.perception is None:
        refuse_networks(as_problog(problem))
    perception = run.perception or Perception(torch.nn.ModuleDict(), {})
    with torch.random.fork_rng(devices=[]), suppress(OutOfTime):
        torch.manual_seed(run.seed)  # for networks that draw random numbers
        learner = _Learner(problem, method, run, perception)
        return learner.train() if learner.mixture.is_trainable else learner.choose()
    return Fit.too_late(problem)


class _Learner:
    def __init__(self, problem: Problem, method: Method, run: Run, perception: Perception) -> None:
        self._problem, self._perception, self._whole = problem, perception, run.budget
        started = time.monotonic()
        self._proposer = Proposer(problem, method, perception, run.budget)
        self.mixture = Mixture(problem, perception)
        # Scoring reads every input once more, and so takes about as long as this has.
        budget = before_scoring(problem, run.budget)
        budget = budget.at_most(budget.remaining - (time.monotonic() - started))
        self._run = replace(run, budget=budget)

    def choose(self) -> Fit:
        """With nothing to train, the programs' probabilities are known, and decide at once."""
        scales, budget = Scales(self._problem, self.mixture), self._run.budget
        for programs in self._proposer.informed(_LONGEST, self._run):
            budget.report("weighing programs")
            scales.weigh(programs, budget)
            if (best := scales.best) and self._is_final(best, scales):
                break
        if has_negatives(self._problem):
            scales.polish(budget.share(0.5))
        best = scales.best or Program(())
        fit = self._fit(best, "search")
        if best.clauses and has_negatives(self._problem):
            is_convincing = scales[best].is_convincing or not scales[best].mistakes
            return fit._replace(outcome=replace(fit.outcome, convincing=is_convincing))
        return fit

    def train(self) -> Fit:
        """Start again, for longer or with more candidates, while training ends in a poor fit."""
        modules = self.mixture.modules
        start = state = copy.deepcopy(modules.state_dict())
        best: Fit | None = None
        near_misses: list[Program] = []
        with suppress(OutOfTime):
            for attempt, (longest, effort) in enumerate(_ATTEMPTS):
                run = replace(self._run, seed=(self._run.seed * len(_ATTEMPTS) + attempt) % 2**63)
                pool = self._proposer.pool(longest, effort.assumes_balance, run)
                if not (pool := [program for program in pool if program not in near_misses]):
                    continue
                run.budget.check()
                modules.load_state_dict(start)
                weights, losses = self.mixture.train(pool, effort, run)
                fit = self._fit(pool[weights.index(max(weights))], "gradient", losses)
                if best is None or fit.error < best.error:
                    best, state = fit, copy.deepcopy(modules.state_dict())
                if best.error <= _GOOD_ENOUGH:
                    break
                if max(weights) < _DECISIVE:  # its rivals had to explain some of the examples
                    near_misses.append(fit.program)
                self._proposer.read(run.budget)
        modules.load_state_dict(state)
        best = best or self._fit(Program(()), "search")
        return best._replace(outcome=replace(best.outcome, timed_out=self._run.budget.expired))

    def _is_final(self, program: Program, scales: Scales) -> bool:
        if not scales[program].is_inexact:
            return True
        return not has_negatives(self._problem) and self._fit(program, "search").outcome.convincing

    def _fit(self, program: Program, decided_by: str, losses: Sequence[float] = ()) -> Fit:
        self._whole.report("running the program")
        learned = [module().tolist() for module in self.mixture.learnable]
        problem = with_probabilities(self._problem, learned)
        perceived = for_scoring(self._perception.perceived(problem, self._whole), self._whole)
        is_vacuous = says_nothing(program, perceived)  # first, since the time may run out
        train = program.score(perceived)
        error = 1.0 if is_vacuous else error_of(train, problem)
        outcome = Outcome(
            program.clauses,
            decided_by,
            timed_out=self._run.budget.expired or bool(train.unchecked),
            convincing=error <= _TOLERABLE,
            losses=[[loss] for loss in losses],
        )
        return Fit(outcome, program, train, problem, error)
