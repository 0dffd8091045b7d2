import itertools

import numpy as np
import pytest

from neurolog import NeurologError, Problem, Term


def column(problem, goal, **values):
    return [answer["X"] for answer in problem.query(goal, **values)]


def test_sources_merge(tmp_path):
    (tmp_path / "a.pl").write_text("p(file).\n")
    problem = Problem(tmp_path / "a.pl", text="p(text).", facts={"p": ["data"]})
    assert column(problem, "p(X)") == ["data", "file", "text"]


def test_kinds_of_table():
    class Frame:
        def __iter__(self):
            return iter(["column"])

        def itertuples(self, index, name):
            return iter([("a", 1)])

    problem = Problem(
        facts={
            "array": np.array([[1, 2], [3, 4]]),
            "set": {"c", "a", "b"},
            "lists": [([1, 2],), ([],)],
            "frame": Frame(),
            "lazy": (Term("f", n) for n in range(2)),
        }
    )
    assert column(problem, "array(3, X)") == [4]
    assert column(problem, "set(X)") == ["a", "b", "c"]
    assert column(problem, "lists(X)") == [[1, 2], []]
    assert column(problem, "frame(a, X)") == [1]
    assert column(problem, "lazy(f(X))") == [0, 1]


def test_answers_hold_the_named_variables():
    answers = Problem().query("append(X, _Rest, Whole), X = [_]", Whole=["A", "B"])
    assert list(answers) == [{"X": ["A"], "Whole": ["A", "B"]}]
    assert list(Problem().query("true")) == [{}]
    assert list(Problem().query("X = 1", X=2)) == []


def test_queries_are_lazy_and_independent():
    problem = Problem(text=":- dynamic seen/1.")
    first, second = (problem.query("between(1, inf, X), assertz(seen(X))") for _ in range(2))
    assert [next(answers)["X"] for answers in (first, first, second, first)] == [1, 2, 1, 3]
    assert column(problem, "seen(X)") == []


def test_problems_share_nothing():
    Problem(text=":- op(700, xfx, likes).\n:- nb_setval(k, 1).\nmember(mine, _).")
    assert column(Problem(), "member(X, [a])") == ["a"]
    assert column(Problem(), "nb_current(k, X)") == []
    with pytest.raises(NeurologError, match="syntax error"):
        Problem().query("X = (a likes b)")


def test_nothing_is_printed_and_halt_does_not_exit(capfd):
    problem = Problem(text=":- write(loading).\n:- fail.")
    assert list(problem.query("write(a), format(user_error, b, [])")) == [{}]
    with pytest.raises(NeurologError, match="halt"):
        list(problem.query("halt"))
    assert capfd.readouterr() == ("", "")
    assert problem.warnings[0].startswith("text:2:1: warning: this directive failed")


def test_functions_as_predicates():
    problem = Problem(
        functions={
            "even": lambda n: n % 2 == 0,
            "words/2": lambda text: text.split(),
            "divide/4": lambda a, b: divmod(a, b) if b else None,
            "from/2": lambda n: itertools.count(n),
        }
    )
    assert column(problem, "between(1, 4, X), even(X)") == [2, 4]
    assert column(problem, "words('a B', X)") == [["a", "B"]]
    assert column(problem, "member(D, [0, 2]), divide(7, D, X, 1)") == [3]
    assert column(problem, "from(5, X), even(X), !") == [6]


def test_a_function_that_raises_is_a_prolog_error_with_its_cause():
    problem = Problem(functions={"inverse/2": lambda n: 1 / n, "twice": lambda n: 2 * n})
    with pytest.raises(NeurologError, match="inverse/2") as raised:
        list(problem.query("inverse(0, X)"))
    assert isinstance(raised.value.__cause__, ZeroDivisionError)
    assert column(problem, "catch(inverse(0, _), _, X = caught)") == ["caught"]
    with pytest.raises(NeurologError, match="instantiated"):
        list(problem.query("inverse(X, 1)"))
    with pytest.raises(NeurologError, match="twice/2"):
        list(problem.query("twice(1)"))


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Problem(3), "a path"),
        (lambda: Problem("parent(a, b)."), r"Problem\(text="),
        (lambda: Problem("missing.pl"), "no such file"),
        (lambda: Problem("a\0b"), "cannot read"),
        (lambda: Problem(text=b"p."), "text must be a str"),
        (lambda: Problem(text="p(a b)."), "text:1:5: syntax error"),
        (lambda: Problem(facts=[("p", 1)]), "a dict"),
        (lambda: Problem(facts={"p": "abc"}), "a list of rows"),
        (lambda: Problem(facts={"p": [(1, 2), (3,)]}), "first row has length 2"),
        (lambda: Problem(facts={":-": [("a", "halt")]}), "cannot name a table"),
        (lambda: Problem(facts={"atom": ["a"]}), "no permission"),
        (lambda: Problem(pos={"p": [1, None]}), r"pos\['p'\]\[1\]"),
        (lambda: Problem(functions={"f": 3}), "a function"),
        (lambda: Problem(functions={"f": lambda *args: True}), "wrap it in a lambda"),
        (lambda: Problem(functions={"f/1": lambda a, b: True}), "2 parameters"),
        (lambda: Problem(facts={"f": [1]}, functions={"f": lambda a: True}), "defined twice"),
        (lambda: Problem().query(Term("p", 1)), "a goal must be a str"),
        (lambda: Problem().query("p(Name)", Nme=1), "did you mean Name"),
        (lambda: Term(1, 2), "must be a str"),
        (lambda: Term("ann"), "needs arguments"),
    ],
)
def test_a_mistake_is_a_neurolog_error(mistake, message):
    with pytest.raises(NeurologError, match=message):
        mistake()
