"""Builds frames: finds the columns that a rule's variables determine, and the tests on them."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from neurolog.candidates.relational.effort import Effort, Meter
from neurolog.candidates.relational.frame import Column, Frame, Tests
from neurolog.candidates.relational.questions import MANY, MISSING, Group
from neurolog.candidates.relational.rules import Language, Literal, Rule
from neurolog.candidates.relational.sample import Sample
from neurolog.candidates.relational.thresholds import Comparer, gaps
from neurolog.candidates.relational.vocabulary import Vocabularies
from neurolog.grounding.arrays import Ids, Mask, TooLarge, as_ids
from neurolog.grounding.bindings import Bindings
from neurolog.grounding.crisp import pack, unpack
from neurolog.logic.terms import Var, indicator

_LAYERS = 2  # of determined columns
_LONGEST_SUPPORT = 4
_MOST_CELLS_KEPT = 40_000_000
_COMPUTED_SHARE = 4


class Frames:
    """Makes each frame once."""

    def __init__(
        self, sample: Sample, vocabularies: Vocabularies, effort: Effort, meter: Meter
    ) -> None:
        self.evidence = sample.evidence
        self.positives = sample.positives
        self.vocabularies = vocabularies
        self.effort = effort
        self.meter = meter
        self.language = Language(sample.evidence.problem)
        self._made: dict[Hashable, Frame | None] = {}
        self._cells = 0

    def of(self, rule: Rule) -> Frame | None:
        """None if the table would be too large."""
        key = rule.head, frozenset(rule.body)
        if key not in self._made:
            table = self._table(rule)
            self._keep(key, _Builder(self, rule, table) if table else None)
        return self._made[key]

    def after(self, frame: Frame, test: int) -> Frame | None:
        """The frame in which the outputs of a test are variables."""
        literals = frame.literals(test)
        rule = frame.rule.extended(literals)
        key = rule.head, frozenset(rule.body)
        if key not in self._made:
            rows = frame.passing(test, np.arange(len(frame.origin)))
            used = dict(literals[-1].typed)
            known = {c.var: c.values[rows] for c in frame.columns if c.var in used}
            table = self._joined(Bindings(rows, known), literals[-1:])
            self._keep(key, _Builder(self, rule, table, frame) if table else None)
        return self._made[key]

    def _keep(self, key: Hashable, builder: "_Builder | None") -> None:
        if self._cells > _MOST_CELLS_KEPT:
            self._made, self._cells = {}, 0
        if builder and builder.fingerprint not in self._made:
            self._made[builder.fingerprint] = frame = builder.build()
            self._cells += frame.cells
        self._made[key] = self._made[builder.fingerprint] if builder else None

    def _table(self, rule: Rule) -> Bindings | None:
        table = Bindings.of_head(rule.head.term, self.evidence.goals, self.evidence.universe)
        ordered = rule.ordered(table.columns) or rule
        return self._joined(table, ordered.body) if rule.body else table

    def _joined(self, table: Bindings, literals: Sequence[Literal]) -> Bindings | None:
        for literal in literals:
            try:
                table = table.join(literal.term, self.evidence.relations)
            except TooLarge:
                return None
            self.meter.charge(40 + 0.05 * table.count)
        return table if 0 < table.count <= 2 * self.effort.rows else None


class _Choices(NamedTuple):
    """Tuples of columns to put in the bound places of a group's questions."""

    columns: Ids  # [place, choice]
    lengths: Ids  # [choice] of their support
    new_variables: Ids
    mentions: Ids
    depths: Ids


class _Determined(NamedTuple):
    length: int
    constant: bool
    group: Group
    question: int
    given: list[Column]
    outputs: Ids  # [output, row]


class _Builder:
    def __init__(
        self, frames: Frames, rule: Rule, table: Bindings, parent: Frame | None = None
    ) -> None:
        """With a parent, the table's origins are rows of it."""
        self._frames, self._rule, self._parent = frames, rule, parent
        self._rows = table.origin
        self._origin = parent.origin[table.origin] if parent else table.origin
        self._positive_rows = int(self._origin.searchsorted(frames.positives))
        self._vocabulary = frames.vocabularies[indicator(rule.head.term)]
        self._spare_literals = frames.language.max_body - rule.length
        self._spare_variables = frames.language.max_vars - rule.variable_count
        self._parts: list[Tests] = []
        self._truth: list[Mask] = []
        self._columns = [self._inherit(column) for column in parent.columns] if parent else []
        self._done = len(self._columns)
        known, depths = {column.var for column in self._columns}, rule.depths()
        bits = rule.head_bits()
        for var, kind in rule.types.items():
            if var not in known:
                values = table.columns[var]
                self._columns.append(Column(var, kind, values, (), depths[var], bits.get(var, 0)))
        weights = self._origin + 1
        sums = sorted((c.type, int(c.values @ weights)) for c in self._columns if not c.support)
        self.fingerprint = rule.head, rule.length, rule.lacking(), len(weights), *sums

    def _inherit(self, column: Column) -> Column:
        support = tuple(literal for literal in column.support if literal not in self._rule.body)
        return column._replace(values=column.values[self._rows], support=support)

    def build(self) -> Frame:
        for layer in range(_LAYERS + 1):
            determined = self._test_new_columns(derive=layer < _LAYERS)
            for found in sorted(determined, key=lambda found: (found.length, found.constant)):
                self._add_columns(found)
            if self._done == len(self._columns):
                break
        parent, parts, truth = self._parent, self._parts, self._truth
        if parent:
            parts = [*parent.parts, *parts]
            truth.insert(0, unpack(parent.truth.take(self._rows, axis=0))[:, : parent.test_count])
        bits = np.concatenate(truth, axis=1) if truth else np.zeros((len(self._rows), 0), bool)
        self._frames.meter.charge(200 + 0.001 * bits.size)
        inherited = parent.test_count if parent else 0
        return Frame(
            self._rule, self.fingerprint, self._origin, self._columns, parts, pack(bits), inherited
        )

    def _test_new_columns(self, *, derive: bool) -> list[_Determined]:
        columns = self._columns
        self._by_type: dict[str, list[int]] = {}
        for at, column in enumerate(columns):
            self._by_type.setdefault(column.type, []).append(at)
        self._values = np.array([column.values for column in columns]).T.copy()  # [row, column]
        self._traits = as_ids(
            [
                (len(c.support), self._new_variables(c), c.mentions, c.depth, c.constant)
                for c in columns
            ]
        ).T
        new_types = {column.type for column in columns[self._done :]}
        determined = []
        for group in self._vocabulary.groups:
            is_new = not new_types.isdisjoint(group.types) if group.types else not self._done
            if is_new and all(kind in self._by_type for kind in group.types):
                determined += self._ask(group, derive=derive)
        for column in columns[self._done :]:
            self._compare(column)
        self._done = len(columns)
        return determined

    def _new_variables(self, column: Column) -> int:
        if not column.support:
            return 0
        found = {var for literal in column.support for var, _ in literal.typed}
        return len(found.difference(self._rule.types))

    def _choices(self, group: Group) -> _Choices:
        """Those that use a new column: the shortest, if there are too many."""
        if not group.types:
            zero = np.zeros(1, dtype=np.int64)
            return _Choices(np.zeros((0, 1), dtype=np.int64), zero, zero, zero, zero)
        effort = self._frames.effort
        cells = effort.cells // (_COMPUTED_SHARE if group.computed else 1)
        most = max(cells // len(self._rows), 2 * len(group.types) ** 2)
        chosen = np.zeros((0, 1), dtype=np.int64)
        for kind in group.types:
            options = as_ids(self._by_type[kind])
            earlier, last = np.divmod(np.arange(chosen.shape[1] * len(options)), len(options))
            chosen = np.concatenate([chosen[:, earlier], options[None, last]])
            if chosen.shape[1] > 5_000:
                chosen = chosen[
                    :, self._traits[0][chosen].sum(axis=0).argsort(kind="stable")[:5_000]
                ]
        lengths, variables, mentions, depths, constant = self._traits[:, chosen]
        length = lengths.sum(axis=0)
        fits = (chosen.max(axis=0) >= self._done) & (constant.min(axis=0) == 0)
        fits &= (length <= _LONGEST_SUPPORT) & (lengths.max(axis=0) < self._spare_literals)
        fits &= variables.max(axis=0) <= self._spare_variables
        kept = fits.nonzero()[0]
        kept = kept[(2 * length + constant.max(axis=0))[kept].argsort(kind="stable")[:most]]
        return _Choices(
            chosen[:, kept],
            length[kept],
            variables[:, kept].max(axis=0),
            np.bitwise_or.reduce(mentions[:, kept], axis=0),
            depths[:, kept].max(axis=0),
        )

    def _ask(self, group: Group, *, derive: bool) -> list[_Determined]:
        choices, meter = self._choices(group), self._frames.meter
        shape = len(self._rows), len(choices.lengths)
        if not shape[1]:
            return []
        values = [self._values.take(columns, axis=1).ravel() for columns in choices.columns]
        numbers = group.number(values, meter)
        numbers = numbers.reshape(shape) if values else np.broadcast_to(numbers, shape)
        counts = group.counts.take(numbers, axis=0)  # [row, choice, question]
        meter.charge(150 + 0.02 * numbers.size + 0.002 * counts.size)
        fits = choices.new_variables[:, None] + group.free_counts <= self._spare_variables
        if self._frames.language.bias.negation and values:
            defined = (np.min(values, axis=0) != MISSING).reshape(*shape, 1)
            denied = (counts == 0) & defined
            useful = fits & group.deniable & denied[: self._positive_rows].any(axis=0)
            choice, question = (useful & counts.any(axis=0)).nonzero()
            self._add_tests(group, choices, choice, question, denied[:, choice, question], None)
        fits &= (choices.depths[:, None] < self._frames.language.depth) | ~group.has_outputs
        on_positives = counts[: self._positive_rows].max(axis=0, initial=0)
        choice, question = (fits & (on_positives > 0)).nonzero()
        if not len(choice):
            return []
        counts = counts.reshape(shape[0], -1).take(choice * counts.shape[2] + question, axis=1)
        most = counts.max(axis=0)
        answers = np.zeros(len(choice), dtype=np.int64)
        branching = (most > 1) & (most <= (MANY if values else self._frames.effort.unconnected))
        if branching.any():
            answers[branching] = counts[:, branching].sum(axis=0)
        self._add_tests(group, choices, choice, question, counts > 0, answers)
        single = (most == 1) & group.has_outputs[question]
        single &= choices.lengths[choice] + 1 < min(self._spare_literals, _LONGEST_SUPPORT)
        found = []
        for at in single.nonzero()[0][: 4 * self._frames.effort.columns].tolist() if derive else ():
            asked = group.questions[question[at]]
            places = slice(asked.first_output, asked.first_output + len(asked.call.outputs))
            outputs = group.outputs[:, places].take(numbers[:, choice[at]], axis=0).T
            given = [self._columns[column] for column in choices.columns[:, choice[at]]]
            length = int(choices.lengths[choice[at]])
            found.append(_Determined(length, not values, group, question[at], given, outputs))
        return found

    def _add_tests(
        self,
        group: Group,
        choices: _Choices,
        choice: Ids,
        question: Ids,
        truth: Mask,
        answers: Ids | None,
    ) -> None:
        """Without `answers`, the tests are negated."""
        columns = [(column.var, column.support) for column in self._columns]
        spell = partial(
            _spell_question, group, columns, choices.columns[:, choice], question, answers is None
        )
        self._truth.append(truth)
        self._parts.append(
            Tests(
                spell,
                choices.lengths[choice] + 1,
                choices.new_variables[choice] + group.free_counts[question],
                choices.mentions[choice],
                np.zeros_like(choice) if answers is None else answers,
            )
        )

    def _add_columns(self, found: _Determined) -> None:
        question = found.group.questions[found.question]
        call, effort = question.call, self._frames.effort
        novel = []
        for at, values in zip(call.outputs, found.outputs, strict=True):
            kind = call.places[at].type
            rivals = [c.values for c in self._columns if c.type == kind]
            constants = sum(c.constant for c in self._columns if c.type == kind)
            if found.constant:
                needed = kind in self._vocabulary.input_types
                has_room = constants < (effort.columns if needed else effort.constants)
            else:
                has_room = len(rivals) - constants < effort.columns
            if has_room:
                self._frames.meter.charge(15 + 0.002 * len(values) * len(rivals))
                absent = values == MISSING
                if not any(((rival == values) | absent).all() for rival in rivals):
                    novel.append((at, values))
        if not novel:
            return
        literal = question.literal([column.var for column in found.given])
        support = _with_support([column.support for column in found.given], literal)
        depth = 1 + max((column.depth for column in found.given), default=0)
        mentions = 0
        for column in found.given:
            mentions |= column.mentions
        variable_places = [at for at in range(len(call.places)) if at not in call.fixed]
        for at, values in novel:
            var, kind = literal.typed[variable_places.index(at)]
            ids = values.astype(np.int64)
            self._columns.append(Column(var, kind, ids, support, depth, mentions, found.constant))

    def _compare(self, column: Column) -> None:
        if column.constant or len(column.support) >= self._spare_literals:
            return
        numbers = self._frames.evidence.universe.numbers(column.values)
        numbers[column.values == MISSING] = np.nan
        if np.isnan(numbers).all() or not (comparers := self._vocabulary.comparers(column.type)):
            return
        cuts = gaps(numbers)
        for comparer in comparers if cuts else ():
            self._frames.meter.charge(60 + 0.05 * len(numbers))
            closed = comparer.operator in (">=", "<")
            ones = np.ones(len(cuts), dtype=np.int64)
            self._truth.append(comparer.holds(numbers, np.array(cuts)[:, int(closed)]))
            self._parts.append(
                Tests(
                    partial(_spell_threshold, comparer, column._replace(values=ones), cuts),
                    ones * (len(column.support) + 1 + comparer.guarded),
                    ones * self._new_variables(column),
                    ones * column.mentions,
                    ones * 0,
                )
            )


def _with_support(supports: Sequence[tuple[Literal, ...]], last: Literal) -> tuple[Literal, ...]:
    return (*dict.fromkeys(literal for support in supports for literal in support), last)


def _spell_question(
    group: Group,
    columns: Sequence[tuple[Var, tuple[Literal, ...]]],
    chosen: Ids,
    questions: Ids,
    negated: bool,
    test: int,
) -> tuple[Literal, ...]:
    given = [columns[at] for at in chosen[:, test].tolist()]
    literal = group.questions[questions[test]].literal([var for var, _ in given], negated=negated)
    return _with_support([support for _, support in given], literal)


def _spell_threshold(
    comparer: Comparer, column: Column, cuts: Sequence[tuple[float, float]], test: int
) -> tuple[Literal, ...]:
    limit = comparer.limit_between(*cuts[test])
    return (*column.support, comparer.literal(column.var, column.type, limit))
