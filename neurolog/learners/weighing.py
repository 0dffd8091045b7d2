"""Gives a learned program its weighted counterpart."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from neurolog.budget import Budget, OutOfTime
from neurolog.candidates.literals import signature, within_limits
from neurolog.candidates.paths import Paths
from neurolog.grounding.arrays import Floats, Ids, as_ids
from neurolog.grounding.evidence import Evidence
from neurolog.learners.learning import Learned
from neurolog.learners.method import Run
from neurolog.learners.program import Program
from neurolog.learners.tabular import learner as tabular
from neurolog.learners.values import Feature, Valuer, feature_values
from neurolog.learners.weighted import WeightedProgram, WeightedRule
from neurolog.logic.clauses import Clause
from neurolog.logic.terms import Term, Var, arguments, indicator, term_key
from neurolog.logic.unification import unify
from neurolog.problem.cases import rival_groups
from neurolog.problem.modes import called
from neurolog.problem.problem import Example, Problem
from neurolog.soft.logistic import Rows, fit_validated, fit_weights

_MOST_OF_A_LABEL = 2_400  # examples; more are sampled, and the sample stands for them all
_MOST_DESCRIBED = 500  # examples on which paths are explored
_FEWEST_SUBJECTS = 20
_MOST_FEATURES = 600
# The search chose its clauses for fitting these very labels, so they promise more than they keep.
_SEARCHED_PRICE = 3.0
_SLIGHT_PENALTY = 0.05  # only keeps the weights of an exact program finite
_DIGITS = 5


def weigh(learned: Learned, run: Run, *, widely: bool = True) -> WeightedProgram:
    """The method's own weighted rules, or else the program's clauses with fitted weights.

    If `widely`, `auto` weighs short descriptions of the examples beside them.
    """
    if learned.outcome.weighted:
        return learned.outcome.weighted
    program = learned.accepted
    describes = widely and learned.method == "auto" and not learned.problem.has_own_facts
    groups = list(_groups(_with_negatives(learned.problem, run.seed)))
    rules: list[WeightedRule] = []
    for done, (head, examples) in enumerate(groups):
        run.budget.report("weighing rules")
        part = replace(learned.problem, examples=tuple(examples))
        share = replace(run, budget=run.budget.share(1 / (len(groups) - done)))
        rules += _weighed(head, part, program, describes, share)
    return WeightedProgram(tuple(rules), program)


def confidences(learned: Learned, weighted: WeightedProgram) -> list[float | None]:
    """For each clause of the program, the mean score of the training examples that it proves."""
    if learned.problem.table and learned.method in tabular.METHODS:
        return tabular.list_confidences(learned.program, learned.problem)
    features = [Feature(clause) for clause in learned.program.clauses]
    proved = feature_values(features, learned.program, learned.problem) > 0
    scores = weighted.scores(learned.problem)
    return [float(scores[rows].mean()) if rows.any() else None for rows in proved.T]


def _with_negatives(problem: Problem, seed: int) -> Problem:
    """A target with no negative examples is weighed against as many well-typed atoms."""
    if problem.has_own_facts:
        return problem
    evidence = Evidence.of(problem, Budget(), seed)
    random, examples = np.random.default_rng(seed), list(problem.examples)
    for target in problem.targets if evidence.sampled.any() else ():
        own = evidence.universe.has_symbol(evidence.goals, *target)
        atoms = random.permutation(evidence.goals[own & evidence.sampled])
        kept = atoms[: np.count_nonzero(own & ~evidence.sampled)]
        examples += [Example(evidence.universe.terms[atom], 0.0) for atom in kept]
    return replace(problem, examples=tuple(examples))


def _groups(problem: Problem) -> Iterator[tuple[Term, list[Example]]]:
    """A head for each target, or for each of its classes, and the examples that match it."""
    for target in problem.targets:
        examples = [example for example in problem.examples if indicator(example.atom) == target]
        inputs = [Var() for _ in range(target.arity)]
        if not rival_groups(examples):
            yield (target.name, *inputs) if inputs else target.name, examples
            continue
        classes: dict[object, list[Example]] = {}
        for example in examples:
            classes.setdefault(term_key(example.atom[-1]), []).append(example)
        for own in classes.values():
            yield (target.name, *inputs[:-1], own[0].atom[-1]), own


def _weighed(
    head: Term, problem: Problem, program: Program, describes: bool, run: Run
) -> tuple[WeightedRule, ...]:
    """Where examples must be sampled, a first fit tells which ones a second should see."""
    interest = np.ones(len(problem.examples))
    sample, counts = _sampled(problem, interest, _MOST_OF_A_LABEL, run.seed)
    if len(sample.examples) == len(problem.examples) or not describes:
        return _fitted(head, sample, counts, program, describes, run)
    sample, counts = _sampled(problem, interest, _MOST_OF_A_LABEL // 3, run.seed)
    pilot = _fitted(head, sample, counts, program, True, replace(run, budget=run.budget.share(0.5)))
    if run.budget.expired:
        return pilot
    labels = [example.label for example in problem.examples]
    surprise = abs(WeightedProgram(pilot, program).scores(problem) - labels)
    sample, counts = _sampled(
        problem, np.sqrt(surprise + surprise.mean()), _MOST_OF_A_LABEL, run.seed
    )
    refined = _fitted(head, sample, counts, program, True, run)
    return pilot if run.budget.expired else refined


def _fitted(
    head: Term, sample: Problem, counts: Floats, program: Program, describes: bool, run: Run
) -> tuple[WeightedRule, ...]:
    features = [Feature(Clause(head)), *map(Feature, _specialised(program.clauses, head))]
    values = feature_values(features, program, sample)
    labels = np.array([example.label for example in sample.examples])
    if described := _descriptions(head, sample, run.budget.share(0.6)) if describes else []:
        prices = np.repeat([_SEARCHED_PRICE, 1.0], [len(features) - 1, len(described)])
        features += [feature for feature, _ in described]
        rows = Rows(np.column_stack([values, *(column for _, column in described)]), labels, counts)
        weights = fit_validated(rows, _subjects(sample.examples), prices, run.seed, run.budget)
    else:
        weights = fit_weights(values, labels, counts, np.full(len(features), _SLIGHT_PENALTY))
    rounded = (float(f"{weight:.{_DIGITS}g}") for weight in weights)
    return tuple(rule for rule in map(WeightedRule, features, rounded) if rule.weight)


def _sampled(problem: Problem, interest: Floats, most: int, seed: int) -> tuple[Problem, Floats]:
    """Examples drawn in proportion to their interest, shuffled, and how many each stands for."""
    random = np.random.default_rng(seed)
    positive = np.array([example.positive for example in problem.examples])
    chances = np.ones(len(positive))
    for side in (positive, ~positive):
        if side.sum() > most:
            chances[side] = np.minimum(1, most * interest[side] / interest[side].sum())
    rows = random.permutation(np.flatnonzero(random.random(len(chances)) < chances))
    return replace(problem, examples=tuple(problem.examples[at] for at in rows)), 1 / chances[rows]


def _subjects(examples: Sequence[Example]) -> Ids:
    """Examples about one thing are validated together, or rules could just remember that thing."""
    numbers: dict[Hashable, int] = {}
    firsts = (term_key(("", *arguments(example.atom)[:1])) for example in examples)
    subjects = as_ids([numbers.setdefault(first, len(numbers)) for first in firsts])
    return subjects if len(numbers) >= _FEWEST_SUBJECTS else np.arange(len(examples))


def _specialised(clauses: Sequence[Clause], head: Term) -> Iterator[Clause]:
    for clause in clauses:
        if (unifier := unify(head, clause.head)) is not None:
            yield clause.substitute(unifier)


def _descriptions(head: Term, problem: Problem, budget: Budget) -> list[tuple[Feature, Floats]]:
    """Features with their values, without those that repeat an earlier one or never vary."""
    valuer = Valuer(Program(()), problem, budget)
    found: dict[bytes, tuple[Feature, Floats]] = {}
    with suppress(OutOfTime):
        for feature in islice(_candidates(head, problem, budget), 4 * _MOST_FEATURES):
            column = valuer.values(feature)
            if (spread := np.ptp(column)) > 0:
                shape = ((column - column.min()) / spread).astype(np.float32)
                found.setdefault(abs(shape - shape[0]).round(5).tobytes(), (feature, column))
            if len(found) == _MOST_FEATURES:
                break
    return list(found.values())


def _candidates(head: Term, problem: Problem, budget: Budget) -> Iterator[Feature]:
    bias, target = problem.bias, indicator(head)
    evidence = Evidence.of(replace(problem, examples=problem.examples[:_MOST_DESCRIBED]), budget)
    places = zip(arguments(head), signature(target, bias).places, strict=True)
    typed = {part: place.type for part, place in places if type(part) is Var}
    # Only tables of facts: a rule may be slow, or have no end of answers.
    modes = [
        mode
        for mode in bias.bodies[target]
        if called(mode) not in problem.targets and problem.background.facts(called(mode))
    ]
    paths = Paths(head, typed, evidence.goals[~evidence.sampled], modes, evidence.relations)
    negation = problem.settings.get("negation") is not False
    for body, number, counted in paths.descriptions(negation=negation, thresholds=bias.thresholds):
        if within_limits(clause := Clause(head, body), (), bias):
            yield Feature(clause, number or 1)
            if counted:
                yield Feature.counting(clause)
