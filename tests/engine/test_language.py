"""Each file in language/ states its expected outcomes; check.pl says how."""

import subprocess
from pathlib import Path

import pytest

from neurolog.engine.engine import Engine

HERE = Path(__file__).parent
FILES = sorted((HERE / "language").glob("*.pl"))


def report(file):
    written = []
    engine = Engine(written.append)
    engine.consult(HERE / "check.pl")
    engine.consult(file)
    assert engine.notices == []
    assert engine.proves("report")
    return "".join(written)


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_outcomes_are_as_stated(file):
    assert report(file) == ""


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_swi_prolog_agrees(file, swipl):
    load = f"style_check(-singleton), load_files(['{HERE}/check.pl', '{file}'], [encoding(utf8)])"
    command = [swipl, "-q", "--on-error=status", "-g", load, "-g", "report", "-t", "halt"]
    run = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (run.returncode, run.stdout) == (0, ""), run.stderr


def test_the_checker_reports_each_kind_of_wrong_outcome(tmp_path):
    wrong = ["true, false", "fail, true", "X = 1, X = [2]", "true, error(_)", 'nl, output("")']
    file = tmp_path / "wrong.pl"
    file.write_text("".join(f"expect({case}).\n" for case in wrong))
    assert len(report(file).splitlines()) == len(wrong)
