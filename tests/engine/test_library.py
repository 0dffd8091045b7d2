"""The library is read a predicate at a time, so check it as a whole here."""

import re
from pathlib import Path

from neurolog.engine.builtins.catalog import BUILTINS
from neurolog.engine.library import shelf
from neurolog.syntax.reader import read_clauses

MANUAL = Path(__file__).parents[2] / "docs" / "builtins.md"


def library():
    return [each for name in shelf.clause_texts() for each in shelf.procedures_named(name).values()]


def test_the_shelf_finds_every_clause_and_hides_no_built_in():
    files = Path(shelf.__file__).parent.glob("*.pl")
    count = sum(len(read_clauses(file.read_text())) for file in files)
    assert sum(len(procedure.entries()) for procedure in library()) == count
    assert [each.indicator for each in library() if each.indicator in BUILTINS] == []


def test_the_manual_names_every_predicate():
    quoted = " ".join(re.findall(r"`(.+?)`", MANUAL.read_text().replace("\\|", "|")))
    named = {re.sub(r"/[\d,-]+$", "", word) for word in quoted.split()}
    names = [name for name, _ in [*BUILTINS, *(each.indicator for each in library())]]
    assert sorted({name for name in names if name[0] != "$"} - named) == []
