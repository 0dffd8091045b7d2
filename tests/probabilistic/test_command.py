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
