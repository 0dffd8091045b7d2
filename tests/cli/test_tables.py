import pytest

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


HOT = "feel(R, C) :- heat(R, H), ( H > 20 -> C = hot ; C = cold ).\n"


@pytest.mark.parametrize("table", ["feel,heat\ncold,30\ncold,5\n", "day,heat\nmo,30\ntu,5\n"])
def test_query_predicts_without_the_tables_own_classes(cli, folder, table):
    (folder / "new.CSV").write_text(table)
    (folder / "p.pl").write_text(HOT)
    done = cli("query", "new.CSV", "p.pl", "-g", "heat(_R, _), feel(_R, C)")
    assert done.out == "C = hot.\nC = cold.\n"


def test_a_class_that_the_test_rows_lack_still_competes(cli, folder):
    (folder / "t.csv").write_text("heat,feel\n30,mild\n5,cold\n")
    rules = "".join(
        f"weighted_rule({weight}, feel(R, {label}), (heat(R, H), {test})).\n"
        for weight, label, test in [
            (2.0, "hot", "H > 20"),
            (1.0, "mild", "H > 10"),
            (1.0, "cold", "H < 10"),
        ]
    )
    (folder / "w.pl").write_text(f"weighted_program(version(1)).\n{HOT}{rules}")
    assert cli("eval", "w.pl", "t.csv", "--json").json["weighted"]["accuracy"] == 0.5


def test_a_test_table_that_spells_values_otherwise_gets_warnings(cli, folder):
    rows = "sky,feel\n" + "sun,hot\nrain,cold\n" * 5
    (folder / "t.csv").write_text(rows)
    (folder / "u.csv").write_text(rows.replace("sun", "Sun").replace("cold", "icy"))
    err = cli("learn", "t.csv", "--test", "u.csv", "--set", "steps=2").err
    assert "has icy under feel" in err and "did you mean sun?" in err
