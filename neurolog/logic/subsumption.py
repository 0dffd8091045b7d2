"""θ-subsumption: the generality order on clauses."""

from neurolog.logic.clauses import Clause
from neurolog.logic.terms import Term
from neurolog.logic.unification import Substitution, match


def subsumes(general: Clause, specific: Clause) -> bool:
    """Whether one substitution takes `general` to the head and part of the body of `specific`."""
    start = match(general.head, specific.head)
    return start is not None and _embeds(general.body, specific.body, start)


def _embeds(literals: tuple[Term, ...], into: tuple[Term, ...], given: Substitution) -> bool:
    if not literals:
        return True
    extensions = (match(literals[0], literal, given) for literal in into)
    return any(found is not None and _embeds(literals[1:], into, found) for found in extensions)


def reduce_clause(clause: Clause) -> Clause:
    """The equivalent clause with no redundant literal (Plotkin's reduction)."""
    for position in reversed(range(len(clause.body))):
        shorter = Clause(clause.head, clause.body[:position] + clause.body[position + 1 :])
        if subsumes(clause, shorter):
            clause = shorter
    return clause
