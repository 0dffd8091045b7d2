"""Hypothesis strategies for terms, shared by all the tests."""

from hypothesis import strategies as st

from neurolog.logic.clauses import Clause
from neurolog.logic.terms import String, Var, make_list
from neurolog.syntax.operators import Operators

# Shared between examples, so never bind them: copy a term before the engine runs it.
VARIABLES = (Var(), Var(), Var())

variables = st.sampled_from(VARIABLES)
plain_atoms = st.sampled_from(["a", "b", "c"])
operator_names = st.sampled_from(sorted({operator.name for operator in Operators()}))
texts = st.text("aZ_09 \n\t\\'\"`%/*.,|()[]{}+-é→日\x00\x7f\xa0", max_size=5)
atoms = st.one_of(
    plain_atoms, operator_names, st.sampled_from(["[]", "{}", "!", "-", "\\+"]), texts
).filter(lambda name: name != ".")  # SWI-Prolog keeps '.' for its dicts
numbers = st.one_of(st.integers(-3, 3), st.integers(), st.floats(allow_nan=False))
constants = st.one_of(atoms, numbers, texts.map(String))


def terms_over(leaves, names, max_leaves=10):
    """Compounds and lists with these leaves and function symbols."""

    def grow(parts):
        arguments = st.lists(parts, min_size=1, max_size=3)
        return st.one_of(
            st.tuples(names, parts),
            st.tuples(names, parts, parts),
            st.builds(lambda name, args: (name, *args), names, arguments),
            st.builds(make_list, arguments, st.just("[]") | parts),
        )

    return st.recursive(leaves, grow, max_leaves=max_leaves)


# Anything that can be written, awkward names included.
ground_terms = terms_over(constants, atoms)
terms = terms_over(constants | variables, atoms)

# Few symbols, so that two terms often unify.
_small_leaves = st.one_of(variables, variables, st.sampled_from(["a", "b"]))
small_terms = st.recursive(
    _small_leaves,
    lambda parts: st.tuples(st.just("f"), parts) | st.tuples(st.just("g"), parts, parts),
    max_leaves=4,
)
_literals = st.tuples(st.sampled_from(["p", "q"]), _small_leaves, _small_leaves)
datalog_clauses = st.builds(
    Clause, st.tuples(st.just("h"), _small_leaves), st.lists(_literals, max_size=4).map(tuple)
)
