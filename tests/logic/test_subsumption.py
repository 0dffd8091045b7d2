from itertools import product

from hypothesis import given, settings

from neurolog.logic.clauses import Clause
from neurolog.logic.subsumption import reduce_clause, subsumes
from tests.strategies import VARIABLES, datalog_clauses


def subsumes_by_brute_force(general, specific):
    for values in product([*VARIABLES, "a", "b"], repeat=len(VARIABLES)):
        head, body = general.substitute(dict(zip(VARIABLES, values, strict=True)))
        if head == specific.head and set(body) <= set(specific.body):
            return True
    return False


@settings(max_examples=300)
@given(datalog_clauses, datalog_clauses)
def test_subsumption_agrees_with_brute_force(general, specific):
    assert subsumes(general, specific) == subsumes_by_brute_force(general, specific)


@given(datalog_clauses)
def test_a_reduced_clause_is_equivalent_and_has_no_redundant_literal(clause):
    head, body = reduced = reduce_clause(clause)
    assert subsumes_by_brute_force(clause, reduced)
    assert set(body) <= set(clause.body)
    for position in range(len(body)):
        shorter = Clause(head, body[:position] + body[position + 1 :])
        assert not subsumes_by_brute_force(reduced, shorter)
