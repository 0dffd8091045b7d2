"""Legal problems that nobody had in mind, and ones on which time runs out."""

import subprocess
from pathlib import Path

import pytest

import neurolog
from neurolog.budget import Budget, OutOfTime
from neurolog.learners.program import Program, for_scoring
from neurolog.problem.loading import load_problem
from neurolog.syntax.reader import read_clauses
from neurolog.syntax.source import Source

ENDLESS = "spin :- spin.\n"


def separable(good="abcdef", bad="uvwxyz", fact="g({})", target="t"):
    lines = [f":- target({target}/1)."]
    lines += [f"{fact.format(name)}.\npos({target}({name}))." for name in good]
    return "\n".join([*lines, *(f"neg({target}({name}))." for name in bad), ""])


@pytest.fixture
def learn(cli):
    def command(text, *options):
        Path("odd.pl").write_text(text, encoding="utf-8")
        return cli("learn", "odd.pl", *options)

    return command


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        (['"a b"', '"c"', '""', '"d\\n"', '"é"'], ["c", '"x"', "'a b'", "''", "[]"]),
        (["1.0", "2.5", "-0.0", "1.0e308", "1.0Inf"], ["1", "0.0", "0", "3.5", "inf"]),
        ([10**400 + n for n in range(0, 10, 2)], [10**400 + n for n in range(1, 10, 2)]),
        (
            ["'$VAR'(1)", "'$VAR'('A')", "{a}", "(a:-b)", "-1"],
            ["(a,b)", "-(1)", "f()", "'[]'", "a"],
        ),
    ],
)
def test_constants_that_look_alike_stay_apart(learn, good, bad):
    assert learn(separable(good, bad), "--json").json["program"] == "t(A) :- g(A).\n"


def test_hostile_names_stay_names(learn):
    target, fact = r"'t\n:- halt. %'", r"'*/ g\'x'({})"
    (clause,) = read_clauses(learn(separable(fact=fact, target=target)).out)
    assert (clause.head[0], clause.body[0][0]) == ("t\n:- halt. %", "*/ g'x")


@pytest.mark.parametrize("method", ["auto", "progol"])
def test_a_fact_of_forty_arguments(learn, method):
    found = learn(separable(fact=f"w({','.join(['{0}'] * 40)})"), "--json", "--method", method).json
    assert found["train"]["accuracy"] == 1
    assert not found["timed_out"]


@pytest.mark.parametrize(("target", "given"), [("read", "g"), ("t", "close")])
def test_names_that_swi_prolog_guards(learn, cli, swipl, target, given):
    learn(separable(fact=given + "({})", target=target), "-o", "out.pl")
    assert cli("eval", "out.pl", "odd.pl", "--json").json["accuracy"] == 1
    Path("all.pl").write_text(f"{Path('out.pl').read_text()}{given}(a).\n")
    goal = f"{target}(a), \\+ {target}(z)"
    ran = subprocess.run(["swipl", "-q", "-g", goal, "-t", "halt", "all.pl"], capture_output=True)
    assert (ran.returncode, ran.stderr) == (0, b"")


def test_background_that_calls_the_target_is_pointed_out(learn):
    assert "m/1 calls the target t/1" in learn(separable() + "m(X) :- \\+ t(X).\n").err


def test_a_directive_that_loops_ends_with_the_time_limit(learn):
    status, _, err = learn(f"{ENDLESS}:- spin.\n{separable()}", "--timeout", 0.01)
    assert status == 2
    assert err.startswith("odd.pl:2:1: time ran out while running this directive")


def test_a_probe_that_loops_ends_with_the_time_limit():
    problem = neurolog.Problem(text=f"{separable()}{ENDLESS}m(_) :- spin.\n")
    with pytest.raises(neurolog.NeurologError, match=r"time ran out while trying m\("):
        neurolog.learn(problem, timeout=0.01, settings={"inference_limit": 10**9})


def test_a_loaded_problem_outlives_the_time_limit():
    problem = load_problem(Source("odd", separable()), budget=(budget := Budget(60)))
    budget.stop()
    assert problem.background.budget.remaining > 60
    with pytest.raises(OutOfTime):
        problem.background.within(budget).proves((",", "repeat", "fail"))


def test_examples_that_time_did_not_reach_are_told_apart():
    problem = load_problem(Source("odd", separable() + ":- set(inference_limit, 1000000000).\n"))
    program = Program(tuple(read_clauses(f"t(a).\nt(_) :- spin.\n{ENDLESS}")))
    score = program.score(for_scoring(problem, Budget(0)))
    assert score.unchecked == score.stuck >= 11
    assert score.total == 12


def test_eval_says_when_the_program_is_for_another_target(cli):
    Path("odd.pl").write_text(separable(target="tall"))
    Path("program.pl").write_text("tal(X) :- g(X).\n")
    assert (
        "does not define tall/1\n  did you mean tal/1?" in cli("eval", "program.pl", "odd.pl").err
    )


def test_a_failure_names_the_limit_that_its_proofs_passed(learn):
    assert "limit of 1 inferences" in learn(separable(), "--set", "inference_limit=1").err


def test_a_deep_answer_can_be_shown():
    term = 0
    for _ in range(3_000):
        term = neurolog.Term("s", [term])
    assert repr(term) == "Term('s', [" * 3_000 + "0" + "])" * 3_000


def test_compounds_without_arguments_unify(cli):
    assert cli("query", "-g", "g(f(), X) = g(f(), 1), f() \\= h()").out == "X = 1.\n"
