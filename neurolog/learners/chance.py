"""The test of whether anything was learned."""

import math
from operator import attrgetter

import numpy as np

from neurolog.candidates.description import DescriptionLength, Scored
from neurolog.grounding.evidence import Evidence
from neurolog.learners.method import Run
from neurolog.learners.rounds import Round
from neurolog.learners.searching import score_all

_SURE_SAVING = 12.0  # bits, which chance does not reach
_SHUFFLES = 7
_MARGIN = 2.0  # bits


def beats_chance(leader: Scored, source: Round, evidence: Evidence, run: Run) -> bool:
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
        found = score_all(source.propose(shuffled, None, budget), shuffled, chance, budget)
        lead = min([lead, *(bits(scored) - bits(leader) for scored in found)])
        if lead < _MARGIN or lead * done >= _SURE_SAVING:
            break
    return lead >= _MARGIN
