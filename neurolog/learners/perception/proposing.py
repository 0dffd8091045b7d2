"""Candidate programs: formulas over what the networks read, and what the searches find."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from statistics import fmean

from neurolog.budget import Budget, OutOfTime
from neurolog.errors import NeurologError
from neurolog.learners import auto
from neurolog.learners.method import Method, Run
from neurolog.learners.perception import screening, searching
from neurolog.learners.perception.layout import Readings, layouts
from neurolog.learners.perception.schemes import Task, schemes
from neurolog.learners.perception.senses import Perception, senses_of
from neurolog.learners.program import Program
from neurolog.logic.terms import Term, is_ground, subterms
from neurolog.problem.problem import Example, Problem
from neurolog.problem.uncertain import Uncertain

_POOL_SIZE = 8
_CONFIDENT = 0.7  # the mean probability of its answers, from which a network is taken to know some


class Proposer:
    """`longest`, in its methods, bounds the calls in a formula."""

    def __init__(
        self, problem: Problem, method: Method, perception: Perception, budget: Budget
    ) -> None:
        assert problem.uncertain
        self._problem, self._method, self._perception = problem, method, perception
        self._senses = senses_of(problem)
        named = _named_inputs(problem.uncertain, perception) if self._senses else []
        in_examples = perception.raw_in(example.atom for example in problem.examples)
        self._raw = list(dict.fromkeys([*in_examples, *named]))
        if self._senses and not self._raw:
            raise _no_inputs(problem.examples[0])
        self.read(budget)
        self._layouts = layouts(problem, perception, self._readings)
        self._reads_all = self._layouts and not named and all(s.is_reader for s in self._senses)
        self._has_chances = any(not head.is_neural for head in problem.uncertain.heads)

    def read(self, budget: Budget) -> None:
        """Take what the networks read now as the ground for later proposals."""
        senses = (sense for sense in self._senses if sense.takes_one_input)
        self._readings = {s: self._perception.readings(s, self._raw, budget) for s in senses}

    def pool(self, longest: int, is_narrow: bool, run: Run) -> list[Program]:
        """Programs to train. A narrow pool has no near misses for a network to make up for."""
        pool = self._formulas(None, longest, is_narrow, run)
        if _is_confident(self._readings) or not pool:
            for programs in self.informed(longest, run):
                pool += programs[: _POOL_SIZE // 2]
                if pool and not has_negatives(self._problem):  # the most general program would win
                    break
        return [program for program in dict.fromkeys(pool) if program.clauses]

    def informed(self, longest: int, run: Run) -> Iterator[list[Program]]:
        """Groups of programs that fit what the networks read."""
        problem, method, readings = self._problem, self._method, self._readings

        def share() -> Run:
            run.budget.check()
            return replace(run, budget=run.budget.share(0.4))

        with suppress(OutOfTime):
            if method is auto.learn:
                yield self._formulas(readings, longest, False, share())
            if self._layouts:
                yield searching.over_values(problem, self._layouts, readings, method, share())
            if not self._reads_all:
                worlds = [searching.in_likeliest_world]
                if self._has_chances:  # labels that are probabilities have no noise in the widest
                    is_soft = any(0 < example.label < 1 for example in problem.examples)
                    worlds.insert(0 if is_soft else 1, searching.in_widest_world)
                yield from (search(problem, readings, method, share()) for search in worlds)

    def _formulas(
        self, readings: Readings | None, longest: int, is_narrow: bool, run: Run
    ) -> list[Program]:
        if len(self._layouts) != 1:
            return []
        task, budget = Task.of(self._problem, self._layouts[0]), run.budget.share(0.5)
        budget.report("comparing formulas")
        with suppress(OutOfTime):
            found = schemes(self._problem, task, longest, budget)
            if readings is None:
                found = screening.by_frequencies(task, found, is_narrow, run.seed, budget)
            else:
                found = screening.by_readings(task, found, readings, budget)
            return [scheme.program() for scheme in screening.varied(found, _POOL_SIZE, is_narrow)]
        return []


def has_negatives(problem: Problem) -> bool:
    """A soft label counts too: a program that proves too much misses it."""
    return any(example.label < 1 for example in problem.examples)


def _named_inputs(background: Uncertain, perception: Perception) -> list[Term]:
    certain = background.certain
    clauses = [clause for each in certain.predicates() for clause in certain.clauses(each)]
    clauses += [clause.term for clause in background.clauses]
    return list(filter(is_ground, perception.raw_in(clauses)))


def _no_inputs(example: Example) -> NeurologError:
    _, *parts = subterms(example.atom)
    name = next((part[0] for part in parts if type(part) is tuple and len(part) == 2), "image")
    return NeurologError(
        "no example names an input for the networks",
        example.location,
        f'with inputs={{"{name}": tensors}}, the term {name}(17) stands for tensors[17]',
    )


def _is_confident(readings: Readings) -> bool:
    found = [reading.confidence for read in readings.values() for reading in read.values()]
    return not found or fmean(found) >= _CONFIDENT
