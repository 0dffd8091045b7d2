from tests.conftest import ROOT

LOANS = ROOT / "programs" / "loans.csv"


def test_learn_then_eval_with_the_class_first(cli, folder):
    rows = "".join(f"{'hot' if n > 20 else 'cold'};{n},5;{n % 7}\n" for n in range(40))
    (folder / "t.csv").write_text("Feel;Heat;Other\n" + rows)
    assert (
        cli("learn", "t.csv", "--target", "Feel", "-o", "p.pl", "--set", "restarts=2").status == 0
    )
    counts = cli("eval", "p.pl", "t.csv", "--json").json
    assert (counts["tp"], counts["tn"], counts["accuracy"]) == (19, 21, 1)


def test_a_row_with_two_classes_is_wrong(cli, folder):
    (folder / "p.pl").write_text("decision(_, approve). decision(_, refuse). decision(_, review).")
    assert cli("eval", "p.pl", LOANS, "--json").json["accuracy"] == 0


def test_a_program_for_another_table_is_refused(cli):
    outcome = cli("eval", "family.pl", LOANS)
    assert outcome.status == 2
    assert "predicts no column" in outcome.err


def test_check_counts_rows_and_prints_facts(cli):
    assert cli("check", LOANS).out.startswith("% 60 rows in 3 classes")
    assert "employment(row1, " in cli("check", LOANS, "--facts").out


def test_crossval(cli):
    result = cli("crossval", LOANS, "--folds", 3, "--set", "restarts=4", "--json").json
    assert min(result["accuracy"], result["crisp_accuracy"]) >= 0.8
