"""All that the clauses of one target may say."""

from neurolog.candidates.relational.questions import groups
from neurolog.candidates.relational.thresholds import Comparer, as_comparer, built_in_comparers
from neurolog.grounding.evidence import Evidence
from neurolog.logic.terms import Indicator
from neurolog.problem.modes import called


class Vocabulary:
    def __init__(self, target: Indicator, evidence: Evidence) -> None:
        problem, bias = evidence.problem, evidence.problem.bias
        self._evidence = evidence
        self._modes = []
        self._comparers: dict[str, list[Comparer]] = {}
        for mode in bias.bodies[target]:
            if called(mode) in problem.targets:
                continue
            if comparer := as_comparer(mode, evidence.relations):
                kind = next(place.type for place in mode.places if place.direction == "+")
                self._comparers.setdefault(kind, []).append(comparer)
            else:
                self._modes.append(mode)
        self.input_types = {p.type for m in self._modes for p in m.places if p.direction == "+"}
        places = (place for mode in bias.heads if mode.predicate == target for place in mode.places)
        taken = bias.single_types.intersection(p.type for p in places if p.direction != "#")
        self.groups = groups(self._modes, taken, evidence.relations)

    def comparers(self, kind: str) -> list[Comparer]:
        """The declared ways to compare numbers of this type, or else Prolog's own."""
        if kind not in self._comparers and self._evidence.problem.bias.thresholds:
            self._comparers[kind] = built_in_comparers(kind, self._modes, self._evidence)
        return self._comparers.get(kind, [])


class Vocabularies(dict[Indicator, Vocabulary]):
    """One for each target, made when it is first needed."""

    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence

    def __missing__(self, target: Indicator) -> Vocabulary:
        return self.setdefault(target, Vocabulary(target, self._evidence))
