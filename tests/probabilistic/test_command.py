import json
import subprocess
import sys

import pytest


def command(*arguments, stdin=""):
    line = [sys.executable, "-X", "importtime", "-m", "neurolog", *map(str, arguments)]
    return subprocess.run(line, input=stdin, capture_output=True, text=True)


@pytest.fixture
def rain(tmp_path):
    (tmp_path / "causes.pl").write_text("0.3::rain. 0.5::'garden hose'.\n")
    path = tmp_path / "wet.pl"
    path.write_text(":- [causes].\nwet <- rain ; 'garden hose'.\nquery(wet) :- write(asking).\n")
    return path


def test_infer_prints_only_the_result_and_needs_no_torch(rain):
    run = command("infer", rain, "--json")
    assert (run.returncode, json.loads(run.stdout)) == (0, {"probabilities": {"wet": 0.65}})
    assert "torch" not in run.stderr


def test_infer_without_queries_has_no_result(rain):
    run = command("infer", rain.with_name("causes.pl"))
    assert (run.returncode, run.stdout) == (1, "")
    assert "no queries" in run.stderr


def test_the_repl_infers_from_files_and_typed_clauses(rain):
    run = command("repl", rain, stdin="infer.\n0.5::cold.\ninfer((rain, cold)).\nrain.\n")
    assert "wet  0.65\n" in run.stdout
    assert "rain,cold  0.15\n" in run.stdout
    assert "infer(Goal)" in run.stderr


def test_the_repl_learns_over_probabilistic_background(tmp_path):
    (path := tmp_path / "alarms.pl").write_text(
        ":- target(alarm/1).\n"
        "smoke(a). 0.2::smoke(b). 0.7::smoke(c). 0.1::smoke(d). smoke(e).\n"
        "0.9::armed(a). 0.9::armed(b). 0.5::armed(c). 0.3::armed(d). 0.8::armed(f).\n"
        "example(alarm(a), 0.9). example(alarm(b), 0.18). example(alarm(c), 0.35).\n"
        "example(alarm(d), 0.03). neg(alarm(e)). neg(alarm(f)).\n"
    )
    run = command("repl", path, stdin="learn.\n0.5::armed(e).\ninfer(alarm(e)).\n")
    assert "alarm(A) :- smoke(A), armed(A).\n% 6 of 6" in run.stdout
    assert "alarm(e)  0.5\n" in run.stdout


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("n(0). n(X) :- n(Y), X is Y + 1. query(n(_)).", "too large to ground"),
        (":- repeat, fail. query(true).", "time ran out while running this directive"),
    ],
)
def test_infer_gives_up_when_the_time_is_over(tmp_path, text, message):
    (path := tmp_path / "endless.pl").write_text(text)
    run = command("infer", path, "--timeout", "0.2")
    assert run.returncode == 2
    assert message in run.stderr
