import pytest

from neurolog.budget import Budget
from neurolog.candidates.templates import Rule, generate, program_templates
from neurolog.errors import NeurologError
from neurolog.logic.terms import Indicator
from tests.texts import problem_of, written

Q = Indicator("q", 2)
TEXT = ":- target(q/2). p(a, b). p(b, a). p(b, c). pos(q(a, b)). neg(q(c, c)).\n"


def generated(rule, **settings):
    return [
        written(each.clause)
        for each in generate(Q, rule, problem_of(TEXT, **settings).bias, Budget())
    ]


def test_a_rule_with_no_extra_variable_gives_the_eight_safe_bodies():
    # Ten unordered pairs of four atoms, less the two that leave a head variable out.
    assert sorted(generated(Rule(0))) == sorted(
        f"q(A, B) :- {body}."
        for body in (
            "p(A, A), p(A, B)", "p(A, A), p(B, A)", "p(A, A), p(B, B)", "p(A, B)",
            "p(A, B), p(B, A)", "p(A, B), p(B, B)", "p(B, A)", "p(B, A), p(B, B)",
        )
    )  # fmt: skip


def test_an_intensional_rule_calls_what_is_learned_but_not_its_own_head():
    bodies = [clause.split(":-")[1] for clause in generated(Rule(1, (Q,)))]
    assert " p(A, C), q(C, B)." in bodies
    assert all("q(" in body and "q(A, B)" not in body for body in bodies)
    assert len(set(bodies)) == len(bodies)


def test_limits_are_obeyed():
    assert generated(Rule(1), max_vars=2) == generated(Rule(0))
    assert generated(Rule(0), max_body=1) == ["q(A, B) :- p(A, B).", "q(A, B) :- p(B, A)."]
    shapes = program_templates(problem_of(TEXT, invention=False)).values()
    assert all(list(shape) == [Q] for shape in shapes)


def test_declared_templates_replace_the_defaults():
    text = ":- template(q/2, [rule(1, intensional)]). :- template(h/1, [rule(2, extensional)])."
    helper = Indicator("h", 1)
    (shape,) = program_templates(problem_of(TEXT + text)).values()
    assert shape == {Q: (Rule(1, (Q, helper)),), helper: (Rule(2),)}


def test_a_template_for_a_background_predicate_is_refused():
    with pytest.raises(NeurologError, match="p/2 is to be learned as a helper"):
        program_templates(problem_of(TEXT + ":- template(p/2, [rule(0, extensional)])."))
