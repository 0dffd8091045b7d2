from pathlib import Path

import pytest
from suites.problog import stated_outcome

from neurolog.errors import NeurologError
from tests.probabilistic.oracles import ours, probabilities, problogs

_TEXT = Path(__file__).with_name("language.pl").read_text()
CASES = dict(case.split("\n", 1) for case in _TEXT.split("\n%% ")[1:])


@pytest.mark.parametrize("name", CASES)
def test_agrees_with_problog(name):
    assert ours(CASES[name]) == problogs(CASES[name])


def test_published_programs_give_their_stated_outcomes(shared):
    files = sorted((shared / "data" / "problog").glob("*.pl"))
    assert files
    for file in files:
        text = file.read_text()
        if (stated := stated_outcome(text)) is None:
            with pytest.raises(NeurologError) as caught:
                probabilities(text)
            assert caught.value.location, file
        else:
            assert probabilities(text) == pytest.approx(stated, abs=1e-7), file


# ProbLog lacks these, or gets them wrong, so the answers are worked out by hand.
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p(X) :- ( a(1) -> X = y ; X = n ).", {"p(y)": 0.5, "p(n)": 0.5}),
        ("p(X) :- ( a(Y) -> X = Y ; X = n ).", {"p(1)": 0.5, "p(2)": 0.2, "p(n)": 0.3}),
        ("p(X) :- ( a(Y) *-> X = Y ; X = n ).", {"p(1)": 0.5, "p(2)": 0.4, "p(n)": 0.3}),
        ("p(X) :- once(a(X)).", {"p(1)": 0.5, "p(2)": 0.2}),
        ("p(X) :- member(X, [2, 1]), !, a(X). p(3).", {"p(2)": 0.4}),
        ("p(X) :- G = (a(1), a(X)), call(G).", {"p(1)": 0.5, "p(2)": 0.2}),
        ("p(N) :- aggregate_all(count, a(_), N).", {"p(2)": 0.2, "p(1)": 0.5, "p(0)": 0.3}),
        ("p(L) :- setof(X, a(X), L).", {"p([1,2])": 0.2, "p([1])": 0.3, "p([2])": 0.2}),
        (
            "e(1,2). e(2,1). e(2,3) :- a(1). r(X,Y) :- e(X,Y). r(X,Y) :- r(X,Z), r(Z,Y). "
            "p(S) :- findall(Y, r(1,Y), L), msort(L, S).",
            {"p([1,2,3])": 0.5, "p([1,2])": 0.5},
        ),
        ("member(x, y). p(X) :- subtract([1, 2], [2], [X]), a(X).", {"p(1)": 0.5}),
    ],
)
def test_control_weighs_every_world(text, expected):
    program = f"0.5::a(1). 0.4::a(2). query(p(_)). {text}"
    assert probabilities(program) == pytest.approx(expected)


def test_unlikely_evidence_does_not_underflow():
    text = "1.0e-5::a(_). 0.3::b. evidence(a(X)) :- between(1, 100, X). query(b)."
    assert probabilities(text) == {"b": pytest.approx(0.3)}


def test_learnable_probabilities_count_at_their_starting_values():
    text = "t(0.3)::a. t(_)::b. t(_)::c; t(_)::d; 0.2::e. query(a). query(b). query(c). query(e)."
    assert probabilities(text) == pytest.approx({"a": 0.3, "b": 0.5, "c": 0.4, "e": 0.2})
