"""--timeout and Ctrl-C in the stages around the search. Without them, these runs would not end."""

import signal

import pytest

from neurolog.budget import Budget
from tests.family import RULE, family, noisy_family
from tests.texts import noisy_table

PATIENT = ("--set", "inference_limit=1000000000000")
OUTPUTS = ("-o", "p.pl", "--weighted", "w.pl", "--report", "r.html")
ENDLESS = "parent(_, _) :- repeat, fail.\n"


@pytest.fixture
def ctrl_c_at(monkeypatch):
    """Sends this process a real SIGINT when an activity is first reported."""

    def arrange(wanted):
        sent = []

        def report(budget, activity):
            if activity.startswith(wanted) and not sent:
                sent.append(activity)
                signal.raise_signal(signal.SIGINT)

        monkeypatch.setattr(Budget, "report", report)
        return sent

    # A shell makes its background jobs ignore the signal.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield arrange
    signal.signal(signal.SIGINT, previous)


def test_endless_test_examples_hold_up_no_output(cli, folder):
    (folder / "test.pl").write_text(family("q") + ENDLESS)
    options = ("--test", "test.pl", "--timeout", 4, "--json", *PATIENT, *OUTPUTS)
    result = cli("learn", "family.pl", *options).json
    assert (result["program"], result["timed_out"]) == (RULE, True)
    assert result["test"]["stuck"] > 0
    assert "Not counted in time" in (folder / "r.html").read_text()
    assert cli("eval", "w.pl", "family.pl", "--json").json["weighted"]["accuracy"] == 1


def test_endless_test_examples_hold_up_no_fold(cli, folder):
    rules = "ok(N) :- small(N).\nok(x0) :- repeat, fail.\n"
    facts = " ".join(f"small(x{n})." for n in range(1, 21))
    (folder / "p.b").write_text(f":- modeh(1, t(+n)).\n:- modeb(1, ok(+n)).\n{rules}{facts}\n")
    (folder / "folds").mkdir()
    parts = {"f": range(1, 21), "n": range(21, 41)}
    for name in ("p", "folds/train1", "folds/train2", "folds/test1", "folds/test2"):
        for kind, numbers in parts.items():
            listed = [*numbers, 0] if (name, kind) == ("folds/test2", "n") else numbers
            (folder / f"{name}.{kind}").write_text("".join(f"t(x{n}).\n" for n in listed))
    folds = cli("crossval", "p.b", "--timeout", 4, "--json", *PATIENT).json["folds"]
    assert (folds[1]["timed_out"], folds[1]["crisp_accuracy"]) == (True, 40 / 41)


def test_an_endless_directive_ends_crossval(cli, folder):
    (folder / "p.pl").write_text(family() + ":- repeat, fail.\n")
    done = cli("crossval", "p.pl", "--timeout", 0.1)
    assert done.status == 2 and "time ran out" in done.err


@pytest.mark.parametrize("stage", ["testing", "weighing", "writing the report"])
def test_ctrl_c_leaves_the_program_and_every_file(cli, folder, ctrl_c_at, stage):
    (folder / "test.pl").write_text(family("q"))
    sent = ctrl_c_at(stage)
    done = cli("learn", "family.pl", "--test", "test.pl", *OUTPUTS)
    assert sent and done.status == 0 and done.out.startswith(RULE)
    assert (folder / "p.pl").read_text() == done.out
    assert (folder / "r.html").read_text().endswith("</html>\n")
    assert cli("eval", "w.pl", "test.pl", "--json").json["weighted"]["accuracy"] == 1


def test_ctrl_c_starts_no_further_run(cli, folder, ctrl_c_at):
    (folder / "noisy.pl").write_text(noisy_family())
    ctrl_c_at("grounding")
    done = cli("learn", "noisy.pl", "--runs", 10_000)
    assert done.out.startswith(RULE) and "cut short" in done.out


def test_ctrl_c_on_a_table_prints_the_rules_so_far(cli, folder, ctrl_c_at):
    (folder / "t.csv").write_text(noisy_table())
    ctrl_c_at("choosing rule 2")
    done = cli("learn", "t.csv", "--set", "restarts=1", "--set", "steps=10")
    assert done.status == 0 and "y_rule(A, " in done.out and "cut short" in done.out


def test_ctrl_c_in_crossval_prints_the_folds_so_far(cli, ctrl_c_at):
    ctrl_c_at("2 of 5")
    done = cli("crossval", "family.pl", "--json")
    assert (done.status, len(done.json["folds"])) == (130, 2)
    assert "interrupted after 2 folds" in done.err
