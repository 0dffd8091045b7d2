"""dNL-ILP (Payani and Fekri 2019): logic neurons over all literals, chaining, and pruning."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import combinations_with_replacement, islice

from neurolog.budget import Budget
from neurolog.candidates.clamping import Clamped
from neurolog.candidates.description import DescriptionLength
from neurolog.candidates.inputs import Scope
from neurolog.candidates.literals import ANY, constants_by_type
from neurolog.candidates.substitutions import Substitutions
from neurolog.errors import NeurologError
from neurolog.grounding.arrays import Ids
from neurolog.grounding.evidence import Evidence
from neurolog.learners.attempts import Attempt, Fit, balanced, best_attempt, scored_with_parts
from neurolog.learners.growing import grow
from neurolog.learners.method import Outcome, Run
from neurolog.learners.pruning import clauses_of, prune, read_rules
from neurolog.learners.theories import choose
from neurolog.problem.problem import Problem
from neurolog.soft.device import choose_device
from neurolog.soft.neurons import Neurons, Shape
from neurolog.soft.training import Schedule, train

_SCHEDULE = Schedule(steps=100, learning_rate=0.3, label_noise=1e-4)
_RESTARTS = 8
_NEURONS = 6
_INFERENCE_STEPS = 3
_EXTRA_VARIABLES = 3
_EXTRA_TO_GROW = 2  # with fewer, special cases would be grown where a rule needs more variables
_MAX_ATTEMPTS = 8
_WORK = 1_000_000  # rows times neurons times restarts
_TRAINING_SHARE = 0.8
_GROWING_SHARE = 0.95


def learn(evidence: Evidence, run: Run) -> Outcome:
    constants = constants_by_type(evidence)
    # Clamping needs a label for every call, and negative examples that are certain.
    can_grow = not evidence.problem.bias.invented and not evidence.sampled.any()
    attempts = []
    for extra in islice(_extra_variables(constants, evidence), _MAX_ATTEMPTS):
        name = f"extra variables: {', '.join(extra) or 'none'}"
        attempts.append(Attempt(name, partial(_fit, extra, constants, run)))
        if can_grow and (len(extra) >= _EXTRA_TO_GROW or "variables" in evidence.problem.settings):
            growth = partial(_grow, extra, constants, run)
            attempts.append(Attempt(f"{name}, one rule at a time", growth))
    return best_attempt(attempts, evidence, run, "gradient")


def _fit(
    extra: tuple[str, ...],
    constants: Mapping[str, Ids],
    run: Run,
    evidence: Evidence,
    budget: Budget,
) -> Fit:
    problem, settings = evidence.problem, evidence.problem.settings
    learned = list(dict.fromkeys([*problem.targets, *problem.bias.invented]))
    scopes = {each: Scope(each, extra, learned, evidence, constants) for each in learned}
    table = Substitutions(scopes, evidence, constants, budget)
    chains = any(literal.learned for literal in table.literals)
    shape = Shape(
        neurons=_neurons(problem),
        normal_form=str(settings.get("normal_form", "dnf")),
        amalgamation=str(settings.get("amalgamation", "or")),
        steps=int(settings.get("inference_steps", _INFERENCE_STEPS if chains else 1)),
    )
    affordable = max(2, _WORK // max(1, len(table.head) * shape.neurons))
    restarts = int(settings.get("restarts", min(_RESTARTS, affordable)))
    budget.check()
    network = Neurons(table, shape, restarts, run.seed, choose_device(run.device))
    schedule = _SCHEDULE.under(settings)
    training = budget.share(_TRAINING_SHARE)
    losses = train(network, evidence.labels, schedule, training, run.seed, balanced(evidence))
    inner, outer = network.memberships()
    length, programs = DescriptionLength(evidence), []
    for restart in losses[-1].argsort().tolist():
        rules = read_rules(table, inner[..., restart], outer[..., restart], shape.normal_form)
        pruned = prune(rules, table, length, budget)
        # Under noise, literals that only fit wrong labels must go too.
        shortened = prune(pruned, table, length, budget, length.literal_bits)
        programs += [clauses_of(pruned, table), clauses_of(shortened, table)]
        if budget.expired:
            break
    best = choose(scored_with_parts(programs, evidence, budget), evidence)
    return Fit(best, losses.tolist(), timed_out=len(losses) <= schedule.steps)


def _grow(
    extra: tuple[str, ...],
    constants: Mapping[str, Ids],
    run: Run,
    evidence: Evidence,
    budget: Budget,
) -> Fit:
    problem, clauses, timed_out = evidence.problem, [], False
    for done, target in enumerate(problem.targets):
        share = budget.share(_GROWING_SHARE / (len(problem.targets) - done))
        scope = Scope(target, extra, problem.targets, evidence, constants)
        table = Clamped(scope, evidence, constants, share)
        clauses += grow(table, _neurons(problem), evidence, run, share)
        timed_out = timed_out or share.expired
    best = choose(scored_with_parts([clauses], evidence, budget), evidence)
    return Fit(best, timed_out=timed_out)


def _neurons(problem: Problem) -> int:
    return int(problem.settings.get("neurons", min(_NEURONS, problem.bias.max_clauses or _NEURONS)))


def _extra_variables(constants: Mapping[str, Ids], evidence: Evidence) -> Iterator[tuple[str, ...]]:
    """The types of the variables outside the head: few first, unless their number is set."""
    problem = evidence.problem
    arity = max(target.arity for target in problem.targets)
    counts = range(min(_EXTRA_VARIABLES, max(0, (problem.bias.max_vars or 99) - arity)) + 1)
    if (wanted := problem.settings.get("variables")) is not None:
        if int(wanted) < arity:
            message = f"variables is {wanted}, but a target has {arity} arguments"
            raise NeurologError(message, hint="it counts the variables of the head too")
        counts = range(int(wanted) - arity, int(wanted) - arity + 1)
    types = [name for name, values in constants.items() if name != ANY and len(values)]
    for count in counts:
        yield from combinations_with_replacement(types, count)
