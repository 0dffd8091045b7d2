"""Compiles each shape of query once: its inputs are placeholders, so only its other terms count."""

from collections.abc import Hashable
from functools import cached_property
from typing import NamedTuple

from neurolog.budget import Budget
from neurolog.errors import Location
from neurolog.logic.terms import NIL, Term, term_key
from neurolog.probabilistic.annotations import Choice
from neurolog.probabilistic.compilation import compile_diagram
from neurolog.probabilistic.diagram import NEVER, Diagram
from neurolog.probabilistic.grounder import Grounder
from neurolog.probabilistic.inference import Observation, check_evidence, observe
from neurolog.probabilistic.program import Program

_FEW_INFERENCES = 100_000
_MOST_EDGES_KEPT = 20_000_000


class Question(NamedTuple):
    """Asks for the probability of each instance of the template for which the goal holds."""

    goal: Term
    template: Term = NIL  # with no variables in it, there is at most one instance
    location: Location | None = None


class Shape(NamedTuple):
    diagram: Diagram  # its goals are the evidence, and then that together with each answer
    choices: list[Choice]
    answers: list[Term]


class Shapes:
    def __init__(self, program: Program, seconds: float) -> None:
        self.grounder = Grounder(program)
        self.seconds = seconds
        self._known: dict[Hashable, Shape] = {}
        self._edges = 0

    @cached_property
    def observations(self) -> list[Observation]:
        budget = Budget(self.seconds)
        observations = observe(self.grounder, budget)
        check_evidence(self.grounder, observations, budget)
        return observations

    def of(self, question: Question, small_only: bool = False) -> Shape:
        key = term_key(("", question.goal, question.template))
        if key not in self._known:
            shape = self._compile(question, small_only)
            self._edges += len(shape.diagram.parent)
            if self._edges > _MOST_EDGES_KEPT:
                self._known, self._edges = {}, 0
            self._known[key] = shape
        return self._known[key]

    def _compile(self, question: Question, small_only: bool) -> Shape:
        grounder, budget = self.grounder, Budget(self.seconds)
        if grounder.tidy():
            self.__dict__.pop("observations", None)
        evidence = tuple(observation.literal for observation in self.observations)
        goal, template, location = question
        inferences = _FEW_INFERENCES if small_only else None
        answers = grounder.answers(template, goal, budget, location, inferences)
        goals = [evidence, *((*evidence, answer.literal) for answer in answers)]
        grounding = grounder.derivations.grounding(goals)
        diagram = compile_diagram(grounding, budget, small_only)
        possible = diagram.roots != NEVER
        return Shape(
            diagram._replace(roots=diagram.roots[possible]),
            grounding.choices,
            [answer.term for answer, kept in zip(answers, possible[1:], strict=True) if kept],
        )
