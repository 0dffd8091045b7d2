"""The setting `negative_ratio`, which thins out negative examples that far outnumber the rest."""

import math
from collections.abc import Mapping, Sequence
from random import Random

from neurolog.logic.terms import Indicator, indicator
from neurolog.problem.problem import Example
from neurolog.problem.settings import Value


def thinned(examples: Sequence[Example], settings: Mapping[str, Value]) -> list[Example]:
    """The sample is the same in every run, so that methods and seeds can be compared on it."""
    if "negative_ratio" not in settings:
        return list(examples)
    places: dict[Indicator, list[int]] = {}
    for at, example in enumerate(examples):
        places.setdefault(indicator(example.atom), []).append(at)
    dropped: set[int] = set()
    for own in places.values():
        negatives = [at for at in own if not examples[at].positive]
        room = math.ceil(float(settings["negative_ratio"]) * max(1, len(own) - len(negatives)))
        Random(0).shuffle(negatives)
        dropped.update(negatives[room:])
    return [example for at, example in enumerate(examples) if at not in dropped]
