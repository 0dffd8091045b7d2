import numpy as np
import pytest
from sklearn.datasets import load_iris
from sklearn.utils.estimator_checks import check_estimator

import neurolog


def test_scikit_learn_accepts_it():
    check_estimator(neurolog.RuleClassifier(restarts=1, steps=20), on_skip=None)


@pytest.mark.parametrize("weighted", [True, False])
def test_it_predicts_unseen_flowers(weighted):
    X, y = load_iris(return_X_y=True)
    classifier = neurolog.RuleClassifier(weighted=weighted, restarts=4).fit(X[::2], y[::2])
    assert classifier.score(X[1::2], y[1::2]) >= 0.9


def test_the_program_runs_on_the_facts_of_a_data_frame():
    pandas = pytest.importorskip("pandas")
    random = np.random.default_rng(0)
    frame = pandas.DataFrame(
        {
            "Age (years)": pandas.array([*random.integers(90, size=99), None], dtype="Int64"),
            "class": random.choice(["first", "third"], 100),
            "paid": random.random(100) < 0.5,
        }
    )
    y = ((frame["Age (years)"] < 40).fillna(False) & (frame["class"] == "first")).to_numpy(bool)
    classifier = neurolog.RuleClassifier(weighted=False, restarts=4).fit(frame, y)
    assert (classifier.predict(frame) == y).all()
    assert "age_years(A, B), B =< " in classifier.program_
    problem = neurolog.Problem(text=classifier.facts(frame) + classifier.program_)
    answers = [next(problem.query(f"class(row{n}, C)"))["C"] for n in range(1, 101)]
    assert answers == [str(label).lower() for label in y]


def test_text_where_numbers_were_is_refused():
    classifier = neurolog.RuleClassifier(restarts=1, steps=2).fit([[1, "a"], [2, "b"]], [0, 1])
    with pytest.raises(ValueError, match="x0 held numbers"):
        classifier.predict([["one", "a"]])
