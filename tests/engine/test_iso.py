"""The INRIA suite for ISO Prolog, held to the cases that SWI-Prolog passes."""

import subprocess
from pathlib import Path

from neurolog.engine.engine import Engine
from neurolog.syntax.reader import Reader, ReadTerm
from neurolog.syntax.source import Source, read_source
from neurolog.syntax.writer import write_term

JUDGE = Path(__file__).parent / "iso.pl"
RUN = "forall(case(Case), verdict(Case))"


def read_cases(folder):
    reader = Reader()
    reader.operators.add(20, "xfx", "<--")
    reader.double_quotes = "codes"
    files = sorted(file for file in folder.iterdir() if file.name != "README")
    items = (item for file in files for item in reader.clauses(read_source(file)))
    return [item.term for item in items if isinstance(item, ReadTerm)]


def test_passes_what_swi_prolog_passes(shared, swipl, tmp_path):
    cases = read_cases(shared / "data" / "iso")
    text = "".join(write_term(("case", case), ignore_ops=True) + ".\n" for case in cases)
    program = JUDGE.read_text() + text
    (tmp_path / "suite.pl").write_text(program)
    command = [swipl, "-q", "-g", RUN, "-t", "halt", tmp_path / "suite.pl"]
    theirs = subprocess.run(command, capture_output=True, text=True, timeout=60).stdout.split()

    written = []
    engine = Engine(written.append)
    engine.consult(Source("suite", program))
    assert engine.proves(engine.reader.term(RUN).term)

    verdicts = zip(cases, theirs, "".join(written).split(), strict=True)
    missed = [write_term(case) for case, swi, ours in verdicts if (swi, ours) == ("pass", "fail")]
    assert theirs.count("pass") > 380
    assert missed == []
