"""The default method: propose clauses in rounds of growing cost, then weigh them softly."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import filterfalse
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from neurolog.budget import Budget, OutOfTime
from neurolog.candidates.description import DescriptionLength, Scored
from neurolog.grounding.arrays import TooLarge
from neurolog.grounding.crisp import predictions, without_dead_instances
from neurolog.grounding.evidence import Evidence
from neurolog.learners.method import Losses, Outcome, Run
from neurolog.learners.rounds import Round, rounds
from neurolog.learners.selection import Pool
from neurolog.learners.uniqueness import surplus_answers
from neurolog.logic.clauses import Clause, is_negated
from neurolog.logic.terms import indicator

_POOL_SIZE = 40
_SEARCH_SHARE = 0.8
_MAX_RETRIES = 4
_SURE_SAVING = 12.0  # bits, which chance does not reach
_SHUFFLES = 7
_MARGIN = 2.0  # bits


class Proposal(NamedTuple):
    scored: Scored
    source: Round


def learn(evidence: Evidence, run: Run) -> Outcome:
    length = DescriptionLength(evidence)
    proposals, tried, timed_out = search(evidence, length, run.budget.share(_SEARCH_SHARE))
    if not proposals:
        return Outcome((), "search", timed_out, tried=tried)
    leader, source = _leader(proposals, length)
    convincing = _beats_chance(leader, source, evidence, run)
    if convincing and leader.recursive:
        evidence, proposals = _with_one_answer(evidence, proposals, run.budget.share(0.5))
        leader, _ = _leader(proposals, DescriptionLength(evidence))
    best, decided_by = leader, "search"
    losses: Losses = ()
    if convincing and _leaves_a_choice(leader, evidence):
        with suppress(OutOfTime, TooLarge):  # then the search's own best program stands
            rivals = [proposal.scored for proposal in proposals]
            best, decided_by, losses = _compose(leader, rivals, evidence, run)
    timed_out = timed_out or run.budget.expired
    return Outcome(best.clauses, decided_by, timed_out, convincing, tried, losses=losses)


def search(
    evidence: Evidence, length: DescriptionLength, budget: Budget
) -> tuple[list[Proposal], tuple[str, ...], bool]:
    proposals: list[Proposal] = []
    tried, timed_out = [], False
    for round_ in rounds(evidence.problem):
        best = length.best([proposal.scored for proposal in proposals]) if proposals else None
        if best and not round_.could_improve(best, length):
            continue
        budget.report(f"searching {round_.name}")
        allowance = budget.share(round_.time_share)
        found = _scored(round_.propose(evidence, best, allowance), evidence, length, budget)
        proposals += [Proposal(scored, round_) for scored in found]
        tried.append(round_.name)
        timed_out = timed_out or allowance.expired
    return proposals, tuple(tried), timed_out


def _leader(proposals: Sequence[Proposal], length: DescriptionLength) -> Proposal:
    best = length.best([proposal.scored for proposal in proposals])
    return next(proposal for proposal in proposals if proposal.scored is best)


def _with_one_answer(
    evidence: Evidence, proposals: list[Proposal], budget: Budget
) -> tuple[Evidence, list[Proposal]]:
    """Search again without the leader's surplus answers, and keep the result if it pays."""
    first = leader, source = _leader(proposals, DescriptionLength(evidence))
    surplus = surplus_answers(leader, evidence, budget)
    allowance = leader.bits + (surplus.bits if surplus else 0)
    for _ in range(_MAX_RETRIES):
        if surplus is None:
            break
        budget.report("searching for a program with one answer")
        extended, length = surplus.evidence, DescriptionLength(surplus.evidence)
        found = _scored(source.propose(extended, None, budget), extended, length, budget)
        found = [scored for scored in found if scored.mistakes <= first.scored.mistakes]
        if not found:
            break
        leader = length.best(found)
        surplus = surplus_answers(leader, extended, budget)
        affordable = leader.program_bits + first.scored.error_bits <= allowance
        if surplus is None and (affordable or DescriptionLength(evidence).saving(first.scored) < 0):
            return extended, [Proposal(scored, source) for scored in found]
    return evidence, proposals


def _scored(
    programs: Iterable[Sequence[Clause]],
    evidence: Evidence,
    length: DescriptionLength,
    budget: Budget,
) -> list[Scored]:
    """Score on all the examples, since a search may have seen only some. Drops the useless."""
    found: list[Scored] = []
    for program in programs:
        clauses = list(dict.fromkeys(clause.canonical() for clause in program))
        try:
            ground = evidence.ground(clauses, budget if found else Budget(1 + budget.remaining))
        except TooLarge:
            continue
        except OutOfTime:
            break
        proved = predictions(ground, np.ones((1, len(clauses)), dtype=bool))[:, 0]
        found.append(length.score(clauses, proved))
    return [s for s in found if s.error_bits < length.chance_bits or not s.mistakes]


def _leaves_a_choice(leader: Scored, evidence: Evidence) -> bool:
    """An exact cover without recursion needs no weighing, nor the time that torch takes to load."""
    if _negates_what_it_defines(leader):
        return False
    unpolished = evidence.problem.settings.get("polish") is False
    return leader.recursive or leader.mistakes > 0 or unpolished


def _negates_what_it_defines(program: Scored) -> bool:
    """Grounding settles such a negation for good, so the clauses under it cannot be weighed."""
    defined = {clause.predicate for clause in program.clauses}
    negated = (goal[1] for clause in program.clauses for goal in clause.body if is_negated(goal))
    return any(indicator(atom) in defined for atom in negated)


def _compose(
    leader: Scored, rivals: list[Scored], evidence: Evidence, run: Run
) -> tuple[Scored, str, Losses]:
    if not run.can_train:
        raise OutOfTime
    run.budget.report("grounding the best clauses")
    pool = _pool([leader, *sorted(rivals, key=lambda scored: scored.bits)], evidence, run.budget)
    run.budget.report("loading torch")
    from neurolog.learners.composition import train_gates

    openings, losses = train_gates(pool, leader.mistakes / len(evidence.labels), run)
    extracted = pool.extract(openings)
    if evidence.problem.settings.get("polish") is False:
        return extracted, "gradient", losses
    run.budget.report("polishing")
    polished = [pool.polish(start, run.budget) for start in (extracted, leader)]
    best = pool.best(pool.subset(scored.clauses) for scored in (extracted, *polished, leader))
    return best, "gradient" if best == extracted else "polish", losses


def _pool(programs: list[Scored], evidence: Evidence, budget: Budget) -> Pool:
    """The clauses of the best programs. Fewer, if together they reach too many atoms."""
    size = max(_POOL_SIZE, 2 * len(programs[0].clauses))
    while True:
        clauses = dict.fromkeys(programs[0].clauses)
        for program in filterfalse(_negates_what_it_defines, programs):
            if len(clauses | dict.fromkeys(program.clauses)) <= size:
                clauses |= dict.fromkeys(program.clauses)
        try:
            ground = evidence.ground(list(clauses), budget, max_atoms=len(evidence.goals) + 30_000)
            return Pool(list(clauses), without_dead_instances(ground), evidence)
        except TooLarge:
            if len(clauses) == len(programs[0].clauses):
                raise
            size = len(clauses) // 2


def _beats_chance(leader: Scored, source: Round, evidence: Evidence, run: Run) -> bool:
    """Whether the same search saves clearly fewer bits when the labels are dealt at random."""
    length = DescriptionLength(evidence)
    if length.saving(leader) >= _SURE_SAVING:
        return True
    if not leader.mistakes and (evidence.problem.bias.declared or length.is_convincing(leader)):
        return True
    random = np.random.default_rng(run.seed)
    budget = run.budget.share(0.5)
    bits = attrgetter("bits" if length.saving(leader) > 0 else "lenient_bits")
    lead = math.inf  # in bits, over the best program for any shuffle
    for done in range(1, _SHUFFLES + 1):
        budget.report("comparing with shuffled labels")
        shuffled = evidence.shuffled(random)
        chance = DescriptionLength(shuffled)
        found = _scored(source.propose(shuffled, None, budget), shuffled, chance, budget)
        lead = min([lead, *(bits(scored) - bits(leader) for scored in found)])
        if lead < _MARGIN or lead * done >= _SURE_SAVING:
            break
    return lead >= _MARGIN
