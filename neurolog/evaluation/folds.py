"""Splits a data set into folds: those that it comes with, or else stratified ones."""

import os
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from random import Random

from neurolog.errors import NeurologError, Notice
from neurolog.logic.terms import Indicator, indicator, term_key
from neurolog.problem.aleph import aleph_folds
from neurolog.problem.boostsrl import boostsrl_folds, own_test_folder
from neurolog.problem.building import build_examples, build_problem
from neurolog.problem.cases import rival_groups
from neurolog.problem.draft import Draft
from neurolog.problem.loading import load_examples, load_problem, read_draft
from neurolog.problem.problem import Example, Problem
from neurolog.problem.settings import Value

DEFAULT_FOLDS = 5


@dataclass(frozen=True)
class DataSet:
    """All that another process needs to make the same folds."""

    source: str
    target: str | None = None
    settings: Mapping[str, Value] = field(default_factory=dict)
    folds: int | None = None  # None for those that the data set comes with
    seed: int = 0


class Folds:
    def __init__(self, data: DataSet) -> None:
        self._data = data
        self.supplied = [] if data.folds else _supplied(Path(data.source))

    def __len__(self) -> int:
        return len(self.supplied or self._dealt)

    def __getitem__(self, number: int) -> tuple[Problem, Problem]:
        """A problem to learn from, whose bias has seen no test example, and the test examples."""
        target, settings = self._data.target, self._data.settings
        if self.supplied:
            training, testing = self.supplied[number]
            problem = load_problem(training, target=target, settings=settings)
            return problem, load_examples(testing, like=problem)
        draft, held = self._draft, set(self._dealt[number])
        kept = [example for at, example in enumerate(draft.examples) if at not in held]
        problem = build_problem(replace(draft, examples=kept), target=target, settings=settings)
        tested = [draft.examples[at] for at in self._dealt[number]]
        return problem, build_examples(replace(draft, examples=tested), like=problem)

    @property
    def notices(self) -> tuple[Notice, ...]:
        return () if self.supplied else self._whole.notices

    @cached_property
    def _draft(self) -> Draft:
        return read_draft(self._data.source, target=self._data.target, settings=self._data.settings)

    @cached_property
    def _whole(self) -> Problem:
        """Checks the data set as it was given, so that no fault depends on the folds."""
        return build_problem(self._draft, target=self._data.target, settings=self._data.settings)

    @cached_property
    def _dealt(self) -> list[list[int]]:
        examples, targets = self._draft.examples, self._whole.targets
        places = [at for at, example in enumerate(examples) if indicator(example.atom) in targets]
        folds = stratified([examples[at] for at in places], self._data.folds, self._data.seed)
        return [[places[at] for at in fold] for fold in folds]


def stratified(examples: Sequence[Example], count: int | None, seed: int) -> list[list[int]]:
    """The places of each fold's examples. A case stays whole, and so do copies of an example."""
    strata: dict[tuple[Indicator, Hashable], list[list[int]]] = {}
    cases = rival_groups(examples)
    for unit in cases or _copies(examples):
        leading = max((examples[at] for at in unit), key=lambda example: example.label)
        kind = term_key(leading.atom[-1]) if cases else leading.positive
        strata.setdefault((indicator(leading.atom), kind), []).append(unit)
    random = Random(seed)
    units = [unit for stratum in strata.values() for unit in random.sample(stratum, len(stratum))]
    count = count or max(2, min(DEFAULT_FOLDS, len(units)))
    if count > len(units):
        message = f"{count} folds need as many examples, and there are only {len(units)}"
        raise NeurologError(message, hint="ask for fewer with --folds" if len(units) > 1 else None)
    for (target, kind), stratum in strata.items():
        if not cases and kind is True and len(stratum) < 2:
            message = (
                f"{target} has one positive example, so one fold would have none to learn from"
            )
            raise NeurologError(message, examples[stratum[0][0]].location, "give more examples")
    return [sorted(at for unit in units[fold::count] for at in unit) for fold in range(count)]


def _copies(examples: Sequence[Example]) -> list[list[int]]:
    found: dict[Hashable, list[int]] = {}
    for at, example in enumerate(examples):
        found.setdefault(term_key(("", example.atom, *example.facts)), []).append(at)
    return list(found.values())


def _supplied(source: Path) -> list[tuple[Path, Path]]:
    if os.path.isdir(source) and (folders := boostsrl_folds(source)):
        if lacking := [folder for folder in folders if not own_test_folder(folder)]:
            hint = "add test/test_pos.txt there, or make new folds with --folds"
            raise NeurologError(f"{lacking[0]} has no test examples", hint=hint)
        return [(folder / "train", folder / "test") for folder in folders]
    return aleph_folds(source)
