"""Proposes programs, and weighs them by their exact probabilities while the networks train."""

import copy
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

import torch

from neurolog.budget import OutOfTime
from neurolog.errors import NeurologError
from neurolog.learners import auto
from neurolog.learners.method import Method, Outcome, Run
from neurolog.learners.perception import screening, searching
from neurolog.learners.perception.layout import Readings, layouts
from neurolog.learners.perception.mixture import Mixture
from neurolog.learners.perception.problog import as_problog, refuse_networks, with_probabilities
from neurolog.learners.perception.schemes import Task, schemes
from neurolog.learners.perception.senses import Perception, senses_of
from neurolog.learners.perception.weighing import Scales
from neurolog.learners.program import Program, Score, for_scoring
from neurolog.logic.terms import Term, is_ground, subterms
from neurolog.problem.problem import Problem
from neurolog.problem.uncertain import Uncertain

_POOL_SIZE = 8
_CONFIDENT = 0.7  # the mean probability of its answers, from which a network is taken to know some
_GOOD_ENOUGH = 0.1  # as an `_error_of`
_TOLERABLE = 0.5
_SECONDS_TO_SCORE = 20.0  # which reading every input once more may take


class Reach(NamedTuple):
    calls: int  # the most in a formula
    has_rival_bases: bool
    stretch: int  # how many times the usual steps are taken


_ATTEMPTS = (Reach(2, False, 1), Reach(2, True, 2), Reach(3, False, 1), Reach(3, True, 2))


class Fit(NamedTuple):
    outcome: Outcome
    program: Program
    train: Score
    problem: Problem  # with the probabilities that were learned

    @property
    def error(self) -> float:
        return _error_of(self.train, self.problem)

    @property
    def failure(self) -> str | None:
        if self.outcome.convincing:
            return None
        lines = ["no program was learned: none fits the examples well"]
        if self.program.clauses:
            lines.append(f"the best gets {self.train.right} of {self.train.total} right:")
            lines += [f"  {line}" for line in str(self.program).splitlines()]
        if self.outcome.timed_out:
            lines.append("the time ran out, so a longer timeout may help")
        return "\n  ".join(lines)


def learn(problem: Problem, method: Method, run: Run) -> Fit:
    if own := next((example for example in problem.examples if example.facts), None):
        message = "an example cannot bring its own facts where the background is probabilistic"
        raise NeurologError(message, own.location, "write them into the background")
    if run.perception is None:
        refuse_networks(as_problog(problem))
    perception = run.perception or Perception(torch.nn.ModuleDict(), {})
    with torch.random.fork_rng(devices=[]):
        torch.manual_seed(run.seed)  # for networks that draw random numbers
        learner = _Learner(problem, method, run, perception)
        return learner.train() if learner.mixture.is_trainable else learner.choose()


class _Learner:
    def __init__(self, problem: Problem, method: Method, run: Run, perception: Perception) -> None:
        assert problem.uncertain
        self._problem, self._method, self._run, self._perception = problem, method, run, perception
        self._senses = senses_of(problem)
        named = _named_inputs(problem.uncertain, perception) if self._senses else []
        self._raw = [*perception.raw_in(example.atom for example in problem.examples), *named]
        self._check_inputs()
        self._first_readings = self._read()
        self._layouts = layouts(problem, perception, self._first_readings)
        self._reads_all = self._layouts and not named and all(s.is_reader for s in self._senses)
        self._has_chances = any(not head.is_neural for head in problem.uncertain.heads)
        self.mixture = Mixture(problem, perception, names_inputs=bool(named))
        self._has_negatives = any(example.label < 1 for example in problem.examples)

    def choose(self) -> Fit:
        """With nothing to train, the programs' probabilities are known, and decide at once."""
        scales, budget = Scales(self._problem, self.mixture), self._run.budget
        for programs in self._informed(self._first_readings, _ATTEMPTS[-1]):
            budget.report("weighing programs")
            scales.weigh(programs, budget)
            if (best := scales.best) and self._is_final(best, scales):
                break
        if self._has_negatives:
            scales.polish(budget.share(0.5))
        best = scales.best or Program(())
        fit = self._fit(best, "search")
        if best.clauses and self._has_negatives:
            is_convincing = scales[best].is_convincing or not fit.train.mistakes
            return fit._replace(outcome=replace(fit.outcome, convincing=is_convincing))
        return fit

    def train(self) -> Fit:
        """Start again, with more candidates, for as long as training ends in a poor fit."""
        modules = self.mixture.modules
        start = state = copy.deepcopy(modules.state_dict())
        best: Fit | None = None
        readings = self._first_readings
        for attempt, reach in enumerate(_ATTEMPTS):
            run = replace(self._run, seed=(self._run.seed * len(_ATTEMPTS) + attempt) % 2**63)
            if not (pool := self._pool(readings, reach, run)):
                continue
            modules.load_state_dict(start)
            weights, losses = self.mixture.train(pool, reach.stretch, run)
            fit = self._fit(pool[weights.index(max(weights))], "gradient", losses)
            if best is None or fit.error < best.error:
                best, state = fit, copy.deepcopy(modules.state_dict())
            if run.budget.expired or best.error <= _GOOD_ENOUGH:
                break
            readings = self._read()
        modules.load_state_dict(state)
        best = best or self._fit(Program(()), "search")
        return best._replace(outcome=replace(best.outcome, timed_out=self._run.budget.expired))

    def _is_final(self, program: Program, scales: Scales) -> bool:
        if not scales[program].is_inexact:
            return True
        return not self._has_negatives and self._fit(program, "search").outcome.convincing

    def _pool(self, readings: Readings, reach: Reach, run: Run) -> list[Program]:
        pool = self._formulas(None, reach, run)
        if _is_confident(readings) or not pool:
            for programs in self._informed(readings, reach):
                pool += programs[: _POOL_SIZE // 2]
                if pool and not self._has_negatives:  # the most general program would win
                    break
        return [program for program in dict.fromkeys(pool) if program.clauses]

    def _informed(self, readings: Readings, reach: Reach) -> Iterator[list[Program]]:
        """Groups of programs that fit what the networks read now."""
        problem, method = self._problem, self._method

        def share() -> Run:
            return replace(self._run, budget=self._run.budget.share(0.4))

        yield self._formulas(readings, reach, share())
        if self._layouts:
            yield searching.over_values(problem, self._layouts, readings, method, share())
        if not self._reads_all:
            worlds = [searching.in_likeliest_world]
            if self._has_chances:  # labels that are probabilities are free of noise in the widest
                is_soft = any(0 < example.label < 1 for example in problem.examples)
                worlds.insert(0 if is_soft else 1, searching.in_widest_world)
            yield from (search(problem, readings, method, share()) for search in worlds)

    def _formulas(self, readings: Readings | None, reach: Reach, run: Run) -> list[Program]:
        if len(self._layouts) != 1 or self._method is not auto.learn:
            return []
        task, budget = Task.of(self._problem, self._layouts[0]), run.budget.share(0.5)
        budget.report("comparing formulas")
        with suppress(OutOfTime):
            found = schemes(self._problem, task, reach.calls, budget)
            if readings is None:
                found = screening.by_frequencies(task, found, run.seed, budget)
            else:
                found = screening.by_readings(task, found, readings, budget)
            if not reach.has_rival_bases:
                found = screening.one_for_each_formula(found)
            return [scheme.program() for scheme in found[:_POOL_SIZE]]
        return []

    def _read(self) -> Readings:
        senses = (sense for sense in self._senses if sense.takes_one_input)
        return {sense: self._perception.readings(sense, self._raw) for sense in senses}

    def _fit(self, program: Program, decided_by: str, losses: Sequence[float] = ()) -> Fit:
        self._run.budget.report("running the program")
        grace = self._run.budget.at_least(_SECONDS_TO_SCORE)
        learned = [module().tolist() for module in self.mixture.learnable]
        problem = with_probabilities(self._problem, learned)
        train = program.score(for_scoring(self._perception.perceived(problem), grace))
        outcome = Outcome(
            program.clauses,
            decided_by,
            timed_out=self._run.budget.expired,
            convincing=bool(program.clauses) and _error_of(train, problem) <= _TOLERABLE,
            losses=[[loss] for loss in losses],
        )
        return Fit(outcome, program, train, problem)

    def _check_inputs(self) -> None:
        if self._senses and not self._raw:
            _, *parts = subterms(self._problem.examples[0].atom)
            name = next((p[0] for p in parts if type(p) is tuple and len(p) == 2), "image")
            raise NeurologError(
                "no example names an input for the networks",
                self._problem.examples[0].location,
                f'with inputs={{"{name}": tensors}}, the term {name}(17) stands for tensors[17]',
            )


def _named_inputs(background: Uncertain, perception: Perception) -> list[Term]:
    certain = background.certain
    clauses = [clause for each in certain.predicates() for clause in certain.clauses(each)]
    clauses += [clause.term for clause in background.clauses]
    return list(filter(is_ground, perception.raw_in(clauses)))


def _error_of(score: Score, problem: Problem) -> float:
    """The share of the positives that are wrong plus that of the negatives: 1 for no program."""
    totals = Counter(example.positive for example in problem.examples)
    return sum(1 / totals[verdict.example.positive] for verdict in score.mistakes)


def _is_confident(readings: Readings) -> bool:
    found = [reading.confidence for read in readings.values() for reading in read.values()]
    return not found or fmean(found) >= _CONFIDENT
