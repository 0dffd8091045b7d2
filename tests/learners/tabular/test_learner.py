import math
import subprocess
from dataclasses import replace
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import neurolog
from neurolog.budget import Budget
from neurolog.learners.learning import learn_problem
from neurolog.learners.method import Run
from neurolog.learners.saving import write_weighted
from neurolog.learners.tabular.attributes import roundest
from neurolog.learners.tabular.clauses import as_weighted
from neurolog.learners.tabular.model import fit_table
from neurolog.learners.weighing import confidences
from neurolog.problem.loading import load_problem
from neurolog.problem.tables.posing import write_facts
from neurolog.soft.logistic import logistic

QUICK = {"restarts": 6, "steps": 60}
HEADER = ("heat", "wind", "ground", "noise", "risk")


def risks(count, seed=0, flipped=0.0, empty=0.0):
    random = Random(seed)
    for _ in range(count):
        heat, wind = round(random.uniform(0, 50), 1), random.randrange(100)
        ground = random.choice(["grass", "rock", "sand"])
        risk = "high" if heat > 30 and ground != "rock" else "some" if wind >= 60 else "low"
        if random.random() < flipped:
            risk = random.choice(["high", "some", "low"])
        cells = (heat, wind, ground, round(random.gauss(0, 1e6)))
        yield (*("" if random.random() < empty else cell for cell in cells), risk)


def learned(path, **settings):
    return learn_problem(load_problem(path, settings=QUICK | settings), "auto", Run(Budget()))


@pytest.mark.parametrize("flipped", [0, 0.15])
def test_planted_rules_are_found(write_table, flipped):
    result = neurolog.learn(write_table(HEADER, risks(300, flipped=flipped)), settings=QUICK)
    unseen = write_table(HEADER[::-1], (row[::-1] for row in risks(300, seed=1)), "test.csv")
    assert result.score(unseen)["accuracy"] >= 0.97
    assert "noise" not in result.program
    assert result.size <= 15


def test_gradient_descent_alone_places_a_threshold(write_table):
    rows = [(x, "big" if x > 137 else "small") for x in range(0, 400, 2)]
    result = learned(write_table(("x", "y"), rows), polish=False)
    assert result.outcome.decided_by == "gradient"
    assert result.train.accuracy >= 0.98
    assert max(result.outcome.losses[-1]) < min(result.outcome.losses[0])


def test_columns_that_matter_only_together(write_table):
    random = Random(0)
    points = [[random.randrange(100) for _ in range(4)] for _ in range(200)]
    path = write_table("abcdy", [(*p, (p[0] < 50) != (p[2] < 50)) for p in points])
    assert learned(path).train.accuracy == 1


def test_many_classes(write_table):
    path = write_table(("x", "band"), [(x + 0.5, f"c{x // 10}") for x in range(120)])
    assert learned(path).train.right == 120


def test_an_empty_cell_can_be_the_rule(write_table):
    path = write_table(("x", "y"), [("", "lost") if x % 3 else (x, "kept") for x in range(60)])
    assert learned(path).train.accuracy == 1


def test_random_classes_give_no_program(write_table):
    random = Random(0)
    rows = [(*row[:-1], random.choice("ab")) for row in risks(200)]
    assert "no program was learned" in learned(write_table(HEADER, rows)).failure


def test_a_rule_is_as_sure_as_the_rows_that_it_decides(write_table):
    rows = [(0, "a")] * 29 + [(0, "b")] + [(1, "b")] * 28
    result = learned(write_table(("x", "y"), rows))
    first, *others = confidences(result, result.outcome.weighted)
    assert (first, sorted(others)) == (None, [30 / 32, 29 / 30])


def test_limits_on_the_language_hold(write_table):
    path = write_table(HEADER, risks(150))
    program = learned(path, max_body=2, max_clauses=3, negation=False).program
    assert len(program.clauses) == 3
    assert all(len(clause.body) <= 2 for clause in program.clauses)
    assert "\\+" not in str(program)


def test_rows_that_are_no_examples_have_no_effect(write_table):
    first = list(risks(80))
    outcomes = []
    for seed in (1, 2):
        problem = load_problem(write_table(HEADER, [*first, *risks(40, seed)]), settings=QUICK)
        problem = replace(problem, examples=problem.examples[: 3 * len(first)])
        outcome = learn_problem(problem, "auto", Run(Budget())).outcome
        outcomes.append(write_weighted(outcome.weighted))
    assert outcomes[0] == outcomes[1]


def test_the_weighted_clauses_score_as_the_model_does(write_table):
    problem = load_problem(write_table(HEADER, risks(80, empty=0.1)))
    model = fit_table(problem.table, range(80), problem.bias, QUICK, Run(Budget()))
    expected = logistic(model.log_odds(problem.table)).ravel()
    assert np.allclose(as_weighted(model, problem.table).scores(problem), expected)


def test_swi_prolog_agrees_and_hostile_text_stays_text(write_table, swipl, tmp_path):
    header = ("X). :- halt(3). %", "length", "a'b\n:- halt(4).", "Größe", "is")
    words = {"grass": "'). :- halt(5). %", "rock": "_", "sand": "[]", "": ""}
    classes = {"high": "Héllo\n:- halt(6).", "some": "\\", "low": "pi"}
    rows = [(h, w, words[g], n, classes[r]) for h, w, g, n, r in risks(120, empty=0.05)]
    result = learned(write_table(header, rows))
    weighted, problem = result.outcome.weighted, result.problem
    text = write_facts(problem.table) + write_weighted(weighted)
    (tmp_path / "all.pl").write_text(text, encoding="utf-8")
    goal = (
        "forall((between(1, 120, N), atom_concat(row, N, R)),"
        " (findall(C, is_column(R, C), [C]), atom_length(C, L),"
        " weighted_score(is_column(R, pi), S), format('~w ~w~n', [L, S])))"
    )
    command = [swipl, "-q", "-g", goal, "-t", "halt", tmp_path / "all.pl"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True)
    assert not done.stderr
    lengths, scores = zip(*map(str.split, done.stdout.splitlines()), strict=True)
    right = sum(int(length) == len(row[-1]) for length, row in zip(lengths, rows, strict=True))
    assert right == result.train.right > 100
    own = [example.atom[2] == "pi" for example in problem.examples]
    assert np.allclose(list(map(float, scores)), weighted.scores(problem)[own])


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=2, max_size=2))
def test_a_threshold_separates_its_neighbours(ends):
    low, high = min(ends), max(ends)
    for upper in {high, math.nextafter(low, math.inf)} - {low, math.inf}:
        assert low <= roundest(low, upper) < upper


def test_thresholds_have_few_digits():
    assert [roundest(*gap) for gap in [(2.47, 2.53), (714, 790), (3, 4)]] == [2.5, 750, 3.5]


def test_without_time_to_train_the_search_still_gives_rules(write_table):
    path = write_table(("x", "y"), [(x, x > 12) for x in range(40)])
    result = neurolog.learn(path, timeout=1e-9)
    assert result.timed_out
    assert result.train["accuracy"] == 1
