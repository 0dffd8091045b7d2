import math
import subprocess
from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np
import pytest

from neurolog.budget import Budget
from neurolog.errors import NeurologError
from neurolog.evaluation.metrics import Metrics
from neurolog.learners.learning import learn_problem
from neurolog.learners.method import Run
from neurolog.learners.saving import consult_program, write_weighted
from neurolog.learners.weighing import confidences, weigh
from neurolog.problem.loading import load_examples, load_problem
from neurolog.syntax.source import Source
from neurolog.syntax.writer import write_term

FIRST_VERSION = Path(__file__).with_name("weighted_v1.pl")
GRAPH = """
link(a, b). link(b, a). link(b, c). link(b, c). link(b, d).
size(a, 2). size(a, 100). size(b, 0).
pos(good(a)). pos(good(b)). neg(good(c)).
"""


def readers(seed, count=160):
    """Pairs get on the better, the more tastes they share and the older the first is."""
    random = Random(seed)
    tastes = {f"p{n}": random.sample(range(12), 5) for n in range(60)}
    ages = {person: random.randrange(20, 60) for person in tastes}
    lines = [
        ":- modeh(1, gets_on(+person, +person)). :- set(invention, false).",
        ":- modeb(*, likes(+person, -book)). :- modeb(1, age(+person, -years)).",
        *(f"likes({person}, b{book})." for person, own in tastes.items() for book in own),
        *(f"age({person}, {age})." for person, age in ages.items()),
    ]
    for a, b in dict.fromkeys(tuple(random.sample(list(tastes), 2)) for _ in range(count)):
        odds = 2.5 * (len({*tastes[a]} & {*tastes[b]}) - 2) + (ages[a] - 40) / 10
        lines.append(f"{'pos' if odds > random.gauss(0, 1) else 'neg'}(gets_on({a}, {b})).")
    return Source("readers.pl", "\n".join(lines) + "\n")


def read_scores(program, problem):
    engine = problem.background.fork()
    return consult_program(engine, program).scores(replace(problem, background=engine))


def swi_scores(swipl, folder, text, background, problem):
    (folder / "all.pl").write_text(f":- style_check(-discontiguous).\n{background}\n{text}")
    atoms = ", ".join(write_term(example.atom) for example in problem.examples)
    goal = f"forall(member(A, [{atoms}]), (weighted_score(A, S), writeln(S)))"
    command = [swipl, "-q", "-g", goal, "-t", "halt", folder / "all.pl"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.stderr == ""
    return [float(line) for line in done.stdout.split()]


@pytest.fixture(scope="module")
def learned():
    return learn_problem(load_problem(readers(0)), "auto", Run(Budget(600)))


@pytest.fixture(scope="module")
def weighted(learned):
    return weigh(learned, Run(Budget()))


@pytest.mark.parametrize("example", ["pos(good(a))", "pos(good(a), [unused(x)])"])
def test_the_first_format_stays_readable(example):
    """An example with its own facts makes the engine score, and not the joins."""
    graph = Source("graph.pl", GRAPH.replace("pos(good(a))", example))
    odds = [-1 + 2 + 1 + 1 / 2, -1 + 2 + 0 - 1.5 * math.log(3) + 3, -1]
    scores = read_scores(FIRST_VERSION, load_examples(graph))
    assert scores == pytest.approx([1 / (1 + math.exp(-value)) for value in odds])


def test_swi_prolog_agrees_on_the_first_format(swipl, tmp_path):
    problem = load_examples(Source("graph.pl", GRAPH))
    theirs = swi_scores(swipl, tmp_path, FIRST_VERSION.read_text(), GRAPH, problem)
    assert read_scores(FIRST_VERSION, problem) == pytest.approx(theirs)


def test_weights_add_up_evidence_that_a_plain_program_cannot(learned, weighted):
    test = load_examples(readers(1, 600))
    metrics = Metrics.of(test.examples, weighted.scores(test))
    assert metrics.aupr > 0.92
    assert metrics.accuracy > learned.accepted.score(test).accuracy + 0.03


def test_saved_rules_score_the_same_here_and_in_swi_prolog(weighted, swipl, tmp_path):
    source, text = readers(2, 40), write_weighted(weighted)
    test, facts = load_examples(source), source.text.split("\n", 2)[2]
    assert "distinct_proofs(" in text.partition("weighted_score(Atom")[0]
    assert read_scores(Source("w.pl", text), test) == pytest.approx(weighted.scores(test))
    assert swi_scores(swipl, tmp_path, text, facts, test) == pytest.approx(weighted.scores(test))


def test_without_time_the_program_is_weighed_as_a_whole(learned):
    weighted, test = weigh(learned, Run(Budget(0))), load_examples(readers(1, 100))
    scores = read_scores(Source("w.pl", write_weighted(weighted)), test)
    assert weighted.cut_short
    assert list(scores > 0.5) == [verdict.proved for verdict in learned.program.verdicts(test)]
    assert scores.max() == pytest.approx(learned.train.accuracy, abs=0.01)


def test_confidence_is_near_the_share_of_right_answers():
    facts = [f"{'ab'[n // 40]}(x{n})." for n in range(80)]
    labels = [n < 38 or 40 <= n < 70 for n in range(200)]
    examples = [f"{'pos' if label else 'neg'}(t(x{n}))." for n, label in enumerate(labels)]
    text = "\n".join([":- target(t/1). :- set(invention, false).", *facts, *examples])
    learned = learn_problem(load_problem(Source("p.pl", text)), "auto", Run(Budget(600)))
    found = confidences(learned, weigh(learned, Run(Budget()), widely=False))
    assert np.sort(found) == pytest.approx([30 / 40, 38 / 40], abs=0.02)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("weighted_program(version(2)).", "format version 2"),
        ("weighted_rule(heavy, good(_), true).", "cannot be a weight"),
        ("weighted_rule(2*X, good(_), true).", "does not bind"),
        ("weighted_rule(1.0, good(_), 7).", "must be goals"),
        ("weighted_rule(1.0, good(_)).", "no weighted rule"),
    ],
)
def test_a_faulty_file_is_refused_at_its_line(text, message):
    problem = load_examples(Source("graph.pl", GRAPH))
    with pytest.raises(NeurologError, match=message) as caught:
        read_scores(Source("w.pl", f"weighted_program(version(1)).\n{text}\n"), problem)
    assert caught.value.location.line == 2
