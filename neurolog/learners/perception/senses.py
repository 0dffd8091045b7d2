"""The networks of a problem, its raw inputs, and what the networks now read in them."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import torch
from torch import nn

from neurolog.budget import Budget, OutOfTime
from neurolog.errors import NeurologError
from neurolog.learners.perception.problog import as_problog
from neurolog.logic.terms import Indicator, Term, Var, split_list, subterms, term_key
from neurolog.logic.unification import substitute
from neurolog.probabilistic.annotations import Neural
from neurolog.probabilistic.networks import Requests, in_mode
from neurolog.problem.problem import Problem
from neurolog.problem.uncertain import likeliest

_READ = Indicator("$read", 3)  # (the neural predicate's number, its inputs, its likeliest outcome)
_CALLS_AT_ONCE = 256


class Sense(NamedTuple):
    """A neural predicate."""

    annotation: Neural
    head: Term
    body: Term
    inputs: Term  # a list
    outcome: Term  # a variable, or 0 for a neural fact that holds

    @property
    def takes_one_input(self) -> bool:
        return [type(item) for item in split_list(self.inputs)[0]] == [Var]

    @property
    def is_reader(self) -> bool:
        """Whether it relates one input to its value, and to nothing else."""
        is_plain = self.takes_one_input and len(self.head) == 3 and self.inputs[1] in self.head
        return is_plain and self.outcome in self.head and type(self.outcome) is Var

    def literal(self, given: Term, value: Term) -> Term:
        return substitute(self.head, {self.inputs[1]: given, self.outcome: value})


class Reading(NamedTuple):
    value: Term
    confidence: float


def senses_of(problem: Problem) -> list[Sense]:
    return [
        Sense(choice[1], head, body, choice[4], choice[2])
        for statements in as_problog(problem).statements.values()
        for head, body, _, choice, _ in statements
        if choice and isinstance(choice[1], Neural)
    ]


@dataclass(frozen=True)
class Perception:
    networks: nn.ModuleDict
    inputs: Mapping[str, Any]

    def is_raw(self, term: Term) -> bool:
        """Whether a term such as image(17) stands for one of the inputs."""
        return type(term) is tuple and len(term) == 2 and term[0] in self.inputs

    def raw_in(self, terms: Iterable[Term]) -> list[Term]:
        parts = (part for term in terms for part in subterms(term))
        return list(dict.fromkeys(part for part in parts if self.is_raw(part)))

    def read(self, sense: Sense, calls: Sequence[Sequence[Term]], budget: Budget) -> list[Reading]:
        """The likeliest outcome of each call."""
        found: list[Reading] = []
        outcomes = sense.annotation.domain or range(2)
        with torch.no_grad(), in_mode(self.networks, training=False):
            for start in budget.checking(range(0, len(calls), _CALLS_AT_ONCE)):
                requests, batch = Requests(self.inputs), calls[start : start + _CALLS_AT_ONCE]
                places = [requests.add(sense.annotation, terms, []) for terms in batch]
                networks = dict(self.networks.items())
                rows = {group: group.run(networks).tolist() for group in requests.calls.values()}
                for row in (rows[group][number] for group, number in places):
                    found.append(Reading(outcomes[row.index(max(row))], max(row)))
        return found

    def readings(self, sense: Sense, raw: Sequence[Term], budget: Budget) -> dict[Term, Reading]:
        """For the kinds of input that the network accepts. It is an error if there are none."""
        found: dict[Term, Reading] = {}
        refusals = []
        for name in self.inputs:
            terms = [term for term in raw if term[0] == name]
            try:
                self.read(sense, [[term] for term in terms[:1]], budget)
            except NeurologError as error:
                refusals.append(error)
            else:
                read = self.read(sense, [[term] for term in terms], budget)
                found.update(zip(terms, read, strict=True))
        if refusals and not found:
            raise refusals[0]
        return found

    def perceived(self, problem: Problem, budget: Budget) -> Problem:
        """The problem in its likeliest world, where a network's answer is its likeliest one."""
        senses = senses_of(problem)
        if not senses or not problem.uncertain:
            return problem
        engine = problem.uncertain.world(likeliest)
        raw = self.raw_in(example.atom for example in problem.examples)
        known: dict[Hashable, Term] = {}
        for number, sense in enumerate(senses):
            read = (_READ.name, number, sense.inputs, sense.outcome)
            engine.add_clause((":-", sense.head, (",", sense.body, read)))
            if sense.takes_one_input:
                with suppress(OutOfTime):  # the rest are read one by one, if they are asked for
                    for term, reading in self.readings(sense, raw, budget).items():
                        known[number, term_key(term)] = reading.value

        def answer(arguments: tuple[Term, ...]) -> Iterator[Sequence[Term]]:
            number, inputs, _ = arguments
            terms = split_list(inputs)[0]
            if (key := (number, *map(term_key, terms))) not in known:
                known[key] = self.read(senses[number], [terms], Budget())[0].value
            yield number, inputs, known[key]

        engine.add_function(_READ, answer)
        return replace(problem, background=engine, uncertain=None)
