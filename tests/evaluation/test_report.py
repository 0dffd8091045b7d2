import re
from dataclasses import replace
from html.parser import HTMLParser

import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurolog.budget import Budget
from neurolog.evaluation.report.charts import Axis
from neurolog.evaluation.report.page import report_page
from neurolog.learners.learning import Learned, learn_problem
from neurolog.learners.method import Outcome, Run
from neurolog.learners.names import METHODS
from neurolog.learners.program import Program
from neurolog.logic.clauses import Clause
from neurolog.syntax.reader import Reader
from tests.family import family, noisy_family
from tests.texts import problem_of

PETS = """
:- target(pet/1).
cat(tom). cat(leo). dog(rex). dog(tom). purrs(X) :- cat(X). fish(nemo).
pos(pet(tom)). pos(pet(rex)). pos(pet(nemo)). neg(pet(leo)). neg(pet(rock)).
"""
PET_RULES = ["pet(X) :- purrs(X)", "pet(X) :- dog(X)"]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data

    def all(self, name):
        return [attributes for tag, attributes in self.tags if tag == name]


def page_of(learned, test=None):
    tested = (test, learned.program.score(test)) if test else None
    return Page(report_page(learned, Run(Budget()), None, tested))


def given_program(text, rules, **settings):
    problem = problem_of(text, **settings)
    program = Program(tuple(Clause.from_term(Reader().term(rule).term) for rule in rules))
    outcome = Outcome(program.clauses, "search")
    return Learned(problem, "auto", outcome, program, program.score(problem), (), None, 0.0)


def test_coverage_and_mistakes_are_those_counted_by_hand():
    text = page_of(given_program(PETS, PET_RULES)).text
    assert "3 of 5 right" in text
    assert re.search(r"purrs\(A\)\.[^:]*1 of 3 positives, 0 by it alone1 of 2 negatives", text)
    assert re.search(r"dog\(A\)\.[^:]*2 of 3 positives, 1 by it alone0 of 2 negatives", text)
    proved, missed = text.split("Negatives proved")[1].split("Positives missed")
    assert proved.endswith("pet(leo)purrs(leo)cat(leo)")
    assert "purrs(nemo) fails" in missed and "dog(nemo) fails" in missed


def test_a_helpers_clause_covers_the_examples_that_need_it():
    rules = ["pet(X) :- tame(X)", "tame(X) :- purrs(X)", "tame(X) :- dog(X)"]
    text = page_of(given_program(PETS, rules)).text
    assert "purrs(A).training0 of 3 positives need it1 of 2 negatives need it" in text
    assert "dog(A).training1 of 3 positives need it0 of 2 negatives need it" in text


def test_the_program_is_a_dot_at_its_precision_and_recall():
    page = page_of(given_program(PETS, PET_RULES[1:]))  # precision 1, recall 2/3
    (dot,), grid = page.all("circle"), page.all("line")
    left, right = float(grid[0]["x1"]), float(grid[0]["x2"])
    assert (float(dot["cx"]) - left) / (right - left) == pytest.approx(2 / 3, abs=1e-3)
    assert float(dot["cy"]) == min(float(line["y1"]) for line in grid)


def test_test_examples_are_explained_on_their_own_background():
    test = problem_of(":- target(pet/1). purrs(kit). dog(fido). neg(pet(fido)). pos(pet(kit)).")
    text = page_of(given_program(PETS, PET_RULES), test).text
    assert "1 of 2 right" in text and "pet(fido)dog(fido)" in text


def test_examples_bring_their_own_facts():
    text = ":- target(p/1). pos(p(a), [q(a)]). neg(p(b), [q(b)]). neg(p(c), [r(c)])."
    assert "p(b)q(b)" in page_of(given_program(text, ["p(X) :- q(X)"])).text


def test_a_stuck_example_shows_its_error():
    text = ":- target(p/1). big(X) :- X > 1. pos(p(2)). neg(p(0)). neg(p(a))."
    learned = given_program(text, ["p(X) :- big(X)"])
    assert learned.train.mistakes[0].error.message in page_of(learned).text.split("Stuck")[1]


def test_long_lists_and_deep_proofs_are_cut():
    examples = " ".join(f"neg(p({n}))." for n in [70, *range(-599, 0)])
    learned = given_program(
        f":- target(p/1). down(N, M) :- N > 0, M is N - 1. pos(p(0)). {examples}",
        ["p(N) :- N =< 0", "p(N) :- down(N, M), p(M)"],
    )
    text = page_of(learned).text
    assert "and so on" in text and "Negatives proved 600" in text
    assert re.search(r"and \d+ more", text)


def test_users_text_stays_text():
    name = "</pre></title><b id=x>&amp;"
    text = f":- target('{name}'/1). q('{name}'). pos('{name}'(z)). neg('{name}'('{name}'))."
    learned = given_program(text, [f"'{name}'(X) :- q(X)"])
    learned = replace(learned, problem=replace(learned.problem, name=f"{name}\udcff\0.pl"))
    html = report_page(learned, Run(Budget()), None, None).encode().decode()
    page = Page(html)
    assert not any("id" in attributes for _, attributes in page.tags)
    assert f"q('{name}')" in page.text and f"{name}\\udcff\\x00.pl" in page.text


@pytest.mark.parametrize("method", METHODS)
def test_every_method_has_a_self_contained_page(method):
    settings = {"steps": 30, "restarts": 2, "max_vars": 3, "invention": False, "max_clauses": 2}
    problem = problem_of(noisy_family(), **settings)
    learned = learn_problem(problem, method, Run(Budget()))
    page = page_of(learned, problem_of(family("q", 31)))
    assert str(learned.program) in page.text
    assert ("gradient step" in page.text.replace("No gradient", "")) == (method != "progol")
    assert not page.all("script") and not re.search(r"url\(|@import", page.text)
    assert not any({"src", "href"} & attributes.keys() for _, attributes in page.tags)


@given(st.floats(0, 1e9))
def test_an_axis_reaches_its_highest_value_in_few_steps(highest):
    ticks = Axis.up_to("", highest).ticks
    assert ticks[0] == 0 and ticks[-1] >= highest * (1 - 1e-9) and 2 <= len(ticks) <= 7
