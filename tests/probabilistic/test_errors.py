import pytest

from neurolog.errors import ManyErrors, NeurologError
from tests.probabilistic.oracles import probabilities


@pytest.mark.parametrize(
    ("second_line", "message"),
    [
        ("1.5::q.", "1.5 is out of range"),
        ("-0.1::q.", "-0.1 is out of range"),
        ("nan::q.", "out of range|not a probability"),
        ("P::q :- P is 3 / 2.", "1.5 is out of range"),
        ("_::q.", "not known yet"),
        ("often::q.", "often is not a probability"),
        ("t(2)::q.", "2 is out of range"),
        ("0.6::q; 0.6::r.", "sum to 1.2"),
        ("0.6::q; r.", "needs a probability"),
        ("0.5::3.", "head must be"),
        ("0.5::write(q).", "no permission"),
        ("0.5::r(_). q :- r(_).", "still unbound"),
        ("q :- a, \\+ r. r :- \\+ q.", "through negation"),
        ("q :- a, findall(x, q, []).", "through negation or findall"),
        ("q :- a, !.", "cut follows a probabilistic goal"),
        ("q :- catch(b, _, true). 0.5::b.", "only certain goals"),
        ("q :- a, missing, a.", "unknown procedure missing/0"),
        ("q. evidence(a). evidence(a, false).", "a is false|a is true"),
        ("q. evidence(a, maybe).", "true or false"),
        ("q. query(_).", "needs a goal"),
        ("q. r(_) :- a. query(r(_)).", "not ground"),
        ("nn(net, [x]) :: q.", "needs the network net"),
        ("nn(net, x, y) :: q.", "not a neural annotation"),
    ],
)
def test_errors_are_located(second_line, message):
    with pytest.raises(NeurologError, match=message) as caught:
        probabilities(f"0.5::a.\n{second_line}\nquery(q).")
    assert caught.value.location.line == 2


def test_all_faults_of_a_file_come_together():
    with pytest.raises(ManyErrors) as caught:
        probabilities("2::a.\nb :- (.\n3::c.\n")
    assert [error.location.line for error in caught.value.errors] == [1, 2, 3]


def test_endless_grounding_is_refused():
    with pytest.raises(NeurologError, match="too large to ground"):
        probabilities("0.5::a(_). b(X) :- a(X), Y is X + 1, b(Y). query(b(0)).", seconds=0.2)


def test_a_huge_circuit_is_refused_with_its_cause():
    text = "0.5::e(_, _).\np(X, X). p(X, Y) :- between(1, 14, Z), e(X, Z), p(Z, Y). query(p(1, 2))."
    with pytest.raises(NeurologError, match="too large to compile") as caught:
        probabilities(text, seconds=2)
    assert caught.value.location.line == 1
    assert "182 random choices" in caught.value.hint
