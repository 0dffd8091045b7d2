"""Reads the optional hints: metarules, and the rule templates of ∂ILP."""

from neurolog.errors import Location, NeurologError
from neurolog.logic.terms import NIL, Term, Var, split_list
from neurolog.syntax.writer import write_term

_METARULE = "write it as metarule([P,Q,R], [P,A,B], [[Q,A,C], [R,C,B]])"
_TEMPLATE = "write it as template(p/1, [rule(0, extensional), rule(1, intensional)])"


def check_metarule(declaration: Term, location: Location | None) -> None:
    def items(term: Term, what: str) -> list[Term]:
        found, tail = split_list(term)
        if tail != NIL:
            raise NeurologError(f"{what} of a metarule must be a list", location, _METARULE)
        return found

    _, unknowns, head, body = declaration
    unknowns = items(unknowns, "the first argument")
    if any(type(unknown) is not Var for unknown in unknowns):
        message = "the first argument of a metarule must list variables"
        raise NeurologError(message, location, _METARULE)
    for literal in [head, *items(body, "the body")]:
        parts = items(literal, "each literal")
        if not parts or not (type(parts[0]) is str or parts[0] in unknowns):
            message = (
                "each literal of a metarule must begin with a predicate's name, "
                "or with a variable from the first argument"
            )
            raise NeurologError(message, location, _METARULE)


def read_template(rules: Term, location: Location | None) -> tuple[tuple[int, bool], ...]:
    """For each rule, its number of extra variables and whether it may call what is learned."""
    items, tail = split_list(rules)
    if tail != NIL or len(items) not in (1, 2):
        raise NeurologError("a template is a list of one or two rules", location, _TEMPLATE)
    for rule in items:
        if not (
            type(rule) is tuple
            and rule[0] == "rule"
            and len(rule) == 3
            and type(rule[1]) is int
            and rule[1] >= 0
            and rule[2] in ("extensional", "intensional")
        ):
            message = f"{write_term(rule)} is not a rule of a template"
            raise NeurologError(message, location, _TEMPLATE)
    return tuple((rule[1], rule[2] == "intensional") for rule in items)
