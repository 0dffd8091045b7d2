import subprocess

import pytest

import neurolog
from neurolog.errors import NeurologError
from neurolog.problem.loading import load_examples, load_problem
from neurolog.problem.tables.table import predicate_names

TABLE = "Size,Colour,Kind\n1.5,red,a\n,blue,b\n3,red,\n"


@pytest.fixture
def table(tmp_path):
    def write(text=TABLE, name="t.CSV"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def test_rows_become_facts_and_examples(table):
    problem = load_problem(table())
    assert list(problem.background.facts(("size", 2))) == [
        ("size", "row1", 1.5),
        ("size", "row3", 3),
    ]
    assert not problem.background.clauses(("kind", 2))
    assert [(e.atom[1:], e.label, e.location.line) for e in problem.examples] == [
        (("row1", "a"), 1, 2),
        (("row1", "b"), 0, 2),
        (("row2", "a"), 0, 3),
        (("row2", "b"), 1, 3),
    ]
    assert "t.CSV:4:1: warning: this row has no class" in str(*problem.notices)


@pytest.mark.parametrize("name", ["Colour", "colour", "colour/2"])
def test_another_class_column(table, name):
    problem = load_problem(table(), target=name)
    assert problem.targets == (("colour", 2),)
    assert not problem.background.clauses(("colour", 2))
    assert len(problem.background.clauses(("kind", 2))) == 2


def test_a_problem_in_python_may_be_asked_for_another_column(table):
    problem = neurolog.Problem(table("c,x,y\nlow,1,u\nlow,2,v\nhigh,8,u\nhigh,9,v\n"))
    result = neurolog.learn(problem, target="c", settings={"restarts": 2})
    assert list(result.query("c(row3, C)")) == [{"C": "high"}]


def test_a_table_can_be_the_background_of_another_target(table):
    rows = "".join(f"{'red' if n % 2 else 'blue'},{n % 3}\n" for n in range(1, 13))
    examples = {"pos": range(1, 13, 2), "neg": range(2, 13, 2)}
    given = {key: {"odd": [(f"row{n}",) for n in own]} for key, own in examples.items()}
    result = neurolog.learn(neurolog.Problem(table("colour,y\n" + rows), **given))
    assert result.program == "odd(A) :- colour(A, red).\n"


@pytest.mark.parametrize(
    ("text", "target", "message"),
    [
        (TABLE, "color", "no column called color\n  did you mean colour"),
        ("x,y\n1,a\n2,a\n", None, "holds only one class, a"),
        ("x,y\n" + "".join(f"1,{n}.5\n" for n in range(30)), None, "too many for classes"),
    ],
)
def test_columns_that_cannot_hold_classes(table, text, target, message):
    with pytest.raises(NeurologError, match=message):
        load_problem(table(text), target=target)


def test_identifiers_are_not_used(table):
    rows = "".join(f"{n},w{n},{n},{n // 10}\n" for n in range(20))
    problem = load_problem(table("ID,who,age,y\n" + rows))
    assert [mode.predicate.name for mode in problem.bias.bodies["y", 2]] == ["age"]
    assert len(problem.notices) == 2


def test_a_test_table_is_read_like_the_training_table(table):
    training = load_problem(table())
    test = load_examples(table("kind,colour,size\na,red,pi\n", "test.csv"), like=training)
    assert test.targets == training.targets
    assert not test.background.clauses(("size", 2))
    with pytest.raises(NeurologError, match="no column called size"):
        load_examples(table("colour,kind\nred,a\n", "test.csv"), like=training)


def test_no_name_clashes_with_swi_prolog(swipl, tmp_path):
    goal = "forall((member(M, [system, user]), current_predicate(M:N/2)), writeln(N))"
    known = subprocess.run([swipl, "-g", goal, "-t", "halt"], capture_output=True, text=True)
    names = predicate_names([name for name in known.stdout.split() if name.isidentifier()])
    assert len(names) > 100
    (tmp_path / "all.pl").write_text("".join(f"'{name}'(row1, 1).\n" for name in names))
    command = [swipl, "-q", "-g", "true", "-t", "halt", tmp_path / "all.pl"]
    assert subprocess.run(command, capture_output=True, text=True, timeout=60).stderr == ""
