from random import Random
from statistics import mean, stdev

import pytest

import neurolog
from tests.family import family, noisy_family
from tests.texts import noisy_table


def test_crossval_reports_each_fold_with_the_mean_and_the_spread(cli, folder):
    (folder / "noisy.pl").write_text(noisy_family())
    result = cli("crossval", "noisy.pl", "--folds", 3, "--json").json
    assert len(result["folds"]) == 3
    for measure in ("accuracy", "aupr", "auroc", "crisp_accuracy"):
        values = [fold[measure] for fold in result["folds"]]
        assert 0.9 < result[measure] == pytest.approx(mean(values))
        assert result["spread"][measure] == pytest.approx(stdev(values))
    assert result["crisp_accuracy"] < 1
    lines = cli("crossval", "noisy.pl", "--folds", 3).out.splitlines()
    assert lines[-2].split()[:2] == ["mean", f"{result['accuracy']:.3f}"]


def test_random_labels_are_not_predicted(cli, folder):
    random = Random(0)
    lines = [":- target(t/1). :- set(invention, false). :- set(max_body, 2)."]
    lines += [f"f{k}(x{n})." for k in range(20) for n in range(120) if random.random() < 0.5]
    lines += [f"{random.choice(['pos', 'neg'])}(t(x{n}))." for n in range(120)]
    (folder / "random.pl").write_text("\n".join(lines))
    outcome = cli("crossval", "random.pl", "--folds", 2, "--json")
    assert outcome.json["auroc"] < 0.65
    assert (outcome.status, "no fold gave a program" in outcome.err) == (1, True)


def test_many_classes_are_counted_by_case(cli, folder):
    lines = [":- target(kind/2). :- set(invention, false)."]
    for n in range(45):
        lines.append(f"{('barks', 'purrs', 'sings')[n % 3]}(a{n}).")
        truth = (n + (n == 0)) % 3  # one wrong label
        lines += [f"{'pos' if c == truth else 'neg'}(kind(a{n}, k{c}))." for c in range(3)]
    (folder / "kinds.pl").write_text("\n".join(lines))
    result = cli("crossval", "kinds.pl", "--folds", 3, "--json").json
    assert result["accuracy"] == result["crisp_accuracy"] == pytest.approx(44 / 45)


@pytest.mark.parametrize(
    ("option", "value"), [("--folds", 1), ("--folds", 9999), ("--jobs", 0), ("--scheduler", "")]
)
def test_bad_options_are_refused(cli, option, value):
    outcome = cli("crossval", "family.pl", option, value)
    assert (outcome.status, outcome.out) == (2, "")
    assert option in outcome.err


def test_weighted_rules_are_saved_and_scored_again(cli, folder):
    (folder / "noisy.pl").write_text(noisy_family())
    (folder / "other.pl").write_text(family("q"))
    learned = cli("learn", "noisy.pl", "--test", "other.pl", "--weighted", "w.pl", "--json").json
    scored = cli("eval", "w.pl", "other.pl", "--json").json
    assert learned["confidences"][0] > 0.9
    assert scored["accuracy"] == learned["test"]["accuracy"]
    assert learned["weighted"]["test"].items() <= scored["weighted"].items()
    assert scored["weighted"]["scores"][0]["example"] == "grandparent(q1,q4)"
    assert "% weighted rules: accuracy 1.000" in cli("eval", "w.pl", "other.pl").out


def test_weighted_rules_overwrite_no_input_and_warn_of_missing_predicates(cli, folder):
    assert cli("learn", "family.pl", "--weighted", "family.pl").status == 2
    rule = "weighted_rule(1.0, grandparent(A, _), old(A))."
    (folder / "w.pl").write_text(f"weighted_program(version(1)).\n{rule}\n")
    assert "w.pl:2:1: warning: this rule never holds" in cli("eval", "w.pl", "family.pl").err


def test_python_gives_the_scores_that_eval_gives(cli, folder):
    result = neurolog.learn("family.pl")
    (folder / "w.pl").write_text(result.weighted_program)
    theirs = cli("eval", "w.pl", "family.pl", "--json").json["weighted"]["scores"]
    ours = dict(result.example_scores("family.pl"))
    assert ours == pytest.approx({entry["example"]: entry["score"] for entry in theirs})
    assert ours["grandparent(p1,p4)"] > 0.9 > 0.1 > ours["grandparent(p1,p2)"]


def test_each_fold_keeps_the_run_that_fits_its_training_rows_best(cli, folder):
    (folder / "t.csv").write_text(noisy_table())
    brief = ("--set", "restarts=1", "--set", "steps=10", "--set", "polish=false", "--folds", 2)
    one, best = (cli("crossval", "t.csv", *brief, "--runs", n, "--json").json for n in (1, 4))
    assert any(fold["seed"] for fold in best["folds"])
    for first, kept in zip(one["folds"], best["folds"], strict=True):
        assert (kept["program"] == first["program"]) == (kept["seed"] == 0)
