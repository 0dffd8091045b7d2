import pytest

from neurolog.engine.errors import LimitExceeded
from neurolog.engine.limits import Limits
from neurolog.engine.proofs import why, why_not

PROGRAM = """
mem(X, [X|_]).
mem(X, [_|T]) :- mem(X, T).
bird(tweety). bird(pingu). penguin(pingu).
flies(X) :- bird(X), \\+ penguin(X).
sign(X, S) :- X > 0, !, S = plus.
sign(_, _).
label(X, L) :- ( penguin(X) -> L = swims ; L = other ).
noisy(X) :- write(hello), assertz(seen(X)), call(bird, X).
loop :- loop.
"""


def outline(engine, proof):
    return [engine.show(proof.goal), *(outline(engine, child) for child in proof.children)]


@pytest.mark.parametrize(
    ("goal", "tree"),
    [
        ("mem(z, [y, z])", ["mem(z,[y,z])", ["mem(z,[z])"]]),
        ("flies(_)", ["flies(tweety)", ["bird(tweety)"], ["\\+penguin(tweety)"]]),
        ("sign(1, _)", ["sign(1,plus)", ["1>0"], ["plus=plus"]]),
        ("label(a, _)", ["label(a,other)", ["\\+penguin(a)"], ["other=other"]]),
        (
            "bird(X), penguin(X)",
            ["bird(pingu),penguin(pingu)", ["bird(pingu)"], ["penguin(pingu)"]],
        ),
        ("last([a], _)", ["last([a],a)"]),
    ],
)
def test_why(program, goal, tree):
    engine = program(PROGRAM)
    assert outline(engine, why(engine, engine.term(goal))) == tree


@pytest.mark.parametrize(
    ("goal", "reasons"),
    [
        ("flies(pingu)", ["\\+penguin(pingu) fails"]),
        ("flies(rex)", ["bird(rex) fails"]),
        (
            "sign(1, minus)",
            ["minus=plus fails, after a cut", "a cut in an earlier clause rules it out"],
        ),
        ("mem(a, [b])", ["the head needs arguments to be equal that differ", "mem(a, []) fails"]),
        ("penguin(rex)", ["argument 1 is rex, not pingu"]),
        ("bird(X), X = rex", ["tweety=rex fails"]),
    ],
)
def test_why_not(program, goal, reasons):
    engine = program(PROGRAM)
    assert why(engine, engine.term(goal)) is None
    assert [failure.reason for failure in why_not(engine, engine.term(goal))] == reasons


def test_many_facts_are_summed_up(program):
    engine = program("".join(f"n({n}). " for n in range(50)))
    assert [each.reason for each in why_not(engine, ("n", "a"))] == ["none of its 50 facts applies"]


def test_explaining_has_no_side_effects(program):
    engine = program(PROGRAM)
    assert why(engine, ("noisy", "pingu")).children[-1].goal == ("bird", "pingu")
    assert why_not(engine, ("noisy", "rex"))
    assert engine.written == [] and not engine.is_defined(("seen", 1))


def test_limits_apply(program):
    with pytest.raises(LimitExceeded):
        why(program(PROGRAM), "loop", Limits(inferences=1000))
