import random
import subprocess
from itertools import permutations, product
from pathlib import Path

import pytest

from neurolog.budget import Budget
from neurolog.candidates.description import DescriptionLength
from neurolog.errors import NeurologError
from neurolog.learners import progol
from neurolog.learners.attempts import scored_with_parts
from neurolog.learners.learning import learn_problem
from neurolog.learners.method import Run
from neurolog.problem.loading import load_problem
from tests.family import family, noisy_family
from tests.texts import even, evidence_of, labelled, less_than, problem_of, written

METHODS = ("progol", "dilp", "dnl")
EXPERIMENTS = Path(__file__).parents[2] / "programs" / "dnl"
QUICK = {"steps": 30, "restarts": 4}


def learn(method, text, budget=None, **settings):
    return learn_problem(problem_of(text, **settings), method, Run(budget or Budget()))


def assert_generalises(learned, test):
    assert learned.failure is None
    assert learned.program.score(problem_of(test)).accuracy == 1


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("train", "test"),
    [(less_than(6), less_than(12)), (even(14), even(40)), (family(), family("q", 31))],
    ids=["less_than", "even", "grandparent"],
)
def test_default_settings_generalise(method, train, test):
    assert_generalises(learn(method, train), test)


@pytest.mark.parametrize("method", METHODS)
def test_a_wrong_label_is_left_out(method):
    learned = learn(method, noisy_family(), max_vars=3, invention=False, **QUICK)
    assert_generalises(learned, family("q", 31))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("limit", ["max_body", "max_vars", "max_clauses"])
def test_limits_are_obeyed(method, limit):
    allowed = 2 if limit == "max_vars" else 1
    clauses = learn(
        method, less_than(5), invention=False, **QUICK, **{limit: allowed}
    ).outcome.clauses
    sizes = {
        "max_body": [len(clause.body) for clause in clauses],
        "max_vars": [len(clause.variables()) for clause in clauses],
        "max_clauses": [len(clauses)],
    }
    assert max(sizes[limit], default=0) <= allowed


@pytest.mark.parametrize("method", METHODS)
def test_random_labels_do_not_convince(method):
    draw = random.Random(0)
    facts = "".join(f"f{n}({x}).\n" for n in range(4) for x in range(40) if draw.random() < 0.5)
    text = ":- target(p/1).\n" + facts + labelled("p", lambda _: draw.random() < 0.5, range(40))
    assert learn(method, text, max_vars=1, **QUICK).failure is not None


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("reports", [1, 3])
def test_a_stopped_run_says_so(method, reports):
    seen = []

    def stop_after_reports(activity):
        seen.append(activity)
        if len(seen) == reports:
            budget.stop()

    budget = Budget(on_progress=stop_after_reports)
    assert learn(method, less_than(), budget).outcome.timed_out
    assert len(seen) <= reports + 7  # no more than the names of the attempts that are left


def test_progol_obeys_noise():
    wrong = family(people=31).replace("pos(grandparent(p1, p4))", "neg(grandparent(p1, p4))")
    assert learn("progol", wrong, noise=1).train.fp == 1
    assert learn("progol", wrong, noise=0, nodes=200).train.fp == 0


def test_progol_binds_the_outputs_of_a_head():
    text = ":- modeh(1, p(+n, -n)). :- modeb(1, inc(+n, -n)).\n"
    text += "".join(f"inc({n}, {n + 1}).\n" for n in range(9))
    learned = learn("progol", text + labelled("p", lambda a, b: a + 2 == b, range(9), range(9)))
    assert list(map(written, learned.program.clauses)) == ["p(A, B) :- inc(A, C), inc(C, B)."]


def test_progol_fits_most_of_mutagenesis(shared):
    problem = load_problem(
        shared / "data/aleph/mutagenesis/mutagenesis.b", settings={"noise": 0, "max_clauses": 6}
    )
    learned = learn_problem(problem, "progol", Run(Budget()))
    assert learned.failure is None
    assert learned.train.accuracy >= 0.8


def test_dilp_learns_the_declared_helper():
    templates = """
        :- template(even/1, [rule(0, extensional), rule(1, intensional)]).
        :- template(two_on/2, [rule(1, extensional)]).
    """
    learned = learn("dilp", even(14) + templates)
    assert_generalises(learned, even(40))
    assert "two_on(" in str(learned.program)


def test_dnl_learns_a_cnf_with_negation():
    def text(things):
        rows = dict(zip(things, product([0, 1], repeat=4), strict=False))
        facts = "".join(f"f{n}({x}).\n" for n in range(4) for x in rows if rows[x][n])
        holds = {x: (a or b) and not c for x, (a, b, c, _) in rows.items()}
        return ":- target(p/1).\n" + facts + labelled("p", holds.get, rows)

    learned = learn("dnl", text(range(16)), normal_form="cnf", negation=True, variables=1)
    assert_generalises(learned, text(range(20, 36)))


def test_dnl_takes_lists_apart():
    def text(items, longest):
        lists = [f"[{','.join(p)}]" for n in range(longest + 1) for p in permutations(items, n)]
        return ":- target(mem/2).\n" + labelled("mem", lambda x, xs: x in xs, items, lists)

    assert_generalises(learn("dnl", text("abcd", 3)), text("vwxyz", 4))


def test_dnl_bounds_a_numeric_attribute():
    text = ":- target(heavy/1).\n" + "".join(f"weight(t{n}, {n}.5).\n" for n in range(10))
    learned = learn(
        "dnl", text + labelled("heavy", lambda t: t > "t4", [f"t{n}" for n in range(10)])
    )
    assert list(map(written, learned.program.clauses)) == ["heavy(A) :- weight(A, B), B > 4.5."]


def test_dnl_refuses_fewer_variables_than_arguments():
    with pytest.raises(NeurologError, match="a target has 2 arguments"):
        learn("dnl", less_than(), variables=1)


def test_the_less_than_experiment():
    learned = learn("dnl", (EXPERIMENTS / "less_than.pl").read_text())
    assert_generalises(learned, less_than(12).replace("less", "less_than"))


def swi_proves(swipl, tmp_path, program, background, goal):
    file = tmp_path / "program.pl"
    file.write_text(f"{program}\n{background}\n")
    command = [swipl, "-q", "-g", goal, "-t", "halt", str(file)]
    return subprocess.run(command, capture_output=True, timeout=60, check=False).returncode == 0


def test_the_multiplication_experiment(swipl, tmp_path):
    learned = learn("dnl", (EXPERIMENTS / "multiplication.pl").read_text(), steps=5)
    background = """
        n(X) :- between(0, 40, X).
        zero(0).
        inc(X, Y) :- n(X), succ(X, Y).
        add(X, Y, Z) :- n(X), n(Y), S is X + Y, S =< 40, Z = S.
    """
    goal = "forall((between(0,6,A), between(0,6,B), P is A*B), setof(C, mul(A,B,C), [P]))"
    assert swi_proves(swipl, tmp_path, learned.program, background, goal)


def test_the_sorting_experiment(swipl, tmp_path):
    learned = learn("dnl", (EXPERIMENTS / "sorting.pl").read_text())
    background = """
        lte(X, Y) :- between(1, 5, X), between(X, 5, Y).
        gt(X, Y) :- lte(Y, X), X > Y.
    """
    goal = "forall(permutation([1,2,3,4,5], A), setof(B, sorted(A,B), [[1,2,3,4,5]]))"
    assert swi_proves(swipl, tmp_path, learned.program, background, goal)


def test_a_rule_that_few_noisy_examples_cannot_pay_for_stands_if_it_beats_shuffled_labels():
    wrong = (3, 8, 21, 30)
    facts = "".join(f"f{n}({x}).\n" for n in range(3) for x in range(32) if x >> n & 1)
    examples = labelled("p", lambda x: (x % 4 == 3) != (x in wrong), range(32))
    evidence = evidence_of(f":- target(p/1).\n{facts}{examples}")
    outcome = progol.learn(evidence, Run(Budget()))
    assert [sorted(goal[0] for goal in clause.body) for clause in outcome.clauses] == [["f0", "f1"]]
    (whole, _) = scored_with_parts([outcome.clauses], evidence, Budget())
    assert DescriptionLength(evidence).saving(whole) < 0
    assert outcome.convincing


def test_dnl_follows_links_where_a_type_has_too_many_constants():
    def text(boxes):
        lines = [":- modeh(1, good(+box)). :- modeb(*, has(+box, -item))."]
        lines += [":- modeb(1, red(+item)). :- modeb(1, big(+item))."]
        for n in boxes:
            lines += [f"has(b{n}, i{n}_{k})." for k in range(3)]
            lines += [f"red(i{n}_0). big(i{n}_{n % 3}). {'neg' if n % 3 else 'pos'}(good(b{n}))."]
        return "\n".join(lines)

    assert_generalises(learn("dnl", text(range(400)), **QUICK), text(range(500, 520)))
