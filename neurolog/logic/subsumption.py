"""θ-subsumption: the generality order on clauses."""

from neurolog.logic.clauses import Clause, is_negated
from neurolog.logic.terms import Term, variables
from neurolog.logic.unification import Substitution, match, substitute


def subsumes(general: Clause, specific: Clause) -> bool:
    """Whether one substitution takes `general` to the head and part of the body of `specific`."""
    start = match(general.head, specific.head)
    return start is not None and _embeds(_closed_body(general), _closed_body(specific), start)


def _closed_body(clause: Clause) -> tuple[Term, ...]:
    """A variable that only a negation has means "for all": no substitution may touch it."""
    body = list(clause.body)
    for at, literal in enumerate(clause.body):
        if is_negated(literal):
            rest = variables(("", clause.head, *clause.body[:at], *clause.body[at + 1 :]))
            local = [var for var in variables(literal) if var not in rest]
            body[at] = substitute(literal, {var: ("$all", n) for n, var in enumerate(local)})
    return tuple(body)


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
