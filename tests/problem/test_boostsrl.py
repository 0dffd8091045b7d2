import pytest

from neurolog.budget import Budget
from neurolog.errors import NeurologError
from neurolog.evaluation.folds import DataSet, Folds
from neurolog.logic.terms import String
from neurolog.problem.loading import load_examples, load_problem
from neurolog.problem.modes import write_mode

FILES = {
    "background.txt": """\
// Parameters
setParam: maxTreeDepth=3.
/* mode: hidden(+Person). */
mode: friends(+Person, -Person).  // either way
smokes(+person).
mode: ill(-Person).
knows(A, B) :- friends(A, B).
""",
    "fold1/train/train_bk.txt": 'import: "../../background.txt".',
    "fold1/train/train_facts.txt": "friends(Ann, Bob).\nsmokes(Bob).",
    "fold1/train/train_pos.txt": "ill(Ann).\nrich(Bob).",
    "fold1/train/train_neg.txt": "// none of these\nill(Bob).",
    "fold1/test/test_facts.txt": "friends(cat, dan).",
    "fold1/test/test_pos.txt": "ill(cat).",
}


@pytest.fixture
def root(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def test_modes_rules_and_capitalised_constants_are_read(root, body_modes):
    problem = load_problem(root / "fold1", target="ill")
    assert [example[:2] for example in problem.examples] == [
        (("ill", "Ann"), 1),
        (("ill", "Bob"), 0),
    ]
    assert list(map(write_mode, problem.bias.heads)) == ["ill(+'Person')"]
    assert body_modes(problem) == ["friends(+'Person', -'Person')", "smokes(+person)"]
    assert problem.background.proves(("knows", "Ann", "Bob"))
    assert "setParam" in problem.notices[0].message
    assert not problem.background.clauses(("rich", 1))


def test_each_part_of_a_fold_has_only_its_own_facts(root):
    training, test = Folds(DataSet(str(root), "ill")).parts(0, Budget())
    assert training.background.facts(("friends", 2)) == [("friends", "Ann", "Bob")]
    assert test.background.facts(("friends", 2)) == [("friends", "cat", "dan")]
    assert not test.background.proves(("smokes", "cat"))


def test_a_fold_is_scored_on_its_test_part_and_the_root_is_the_whole(root):
    assert [example.atom for example in load_examples(root / "fold1").examples] == [("ill", "cat")]
    assert len(load_problem(root, target="ill").examples) == 3


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        (
            "fold1/train/train_facts.txt",
            "a(b).\na(X) :- c(X).",
            "train_facts.txt:2:1: .* only facts",
        ),
        ("fold1/train/train_pos.txt", "ill(a).\nill(b", "train_pos.txt:2"),
        ("background.txt", "\nmode: smokes(+person, ?(x)).", "background.txt:2:7"),
        ("fold1/train/train_bk.txt", 'import: "gone.txt".', "gone.txt"),
        ("fold1/train/more_pos.txt", "", "has both"),
    ],
)
def test_faults_are_located(root, name, text, message):
    (root / name).write_text(text)
    with pytest.raises(NeurologError, match=message):
        load_problem(root / "fold1")


def test_negative_ratio_samples_both_parts_alike_in_every_run(shared):
    folds = Folds(DataSet(str(shared / "data/relational/uwcse"), settings={"negative_ratio": 2}))
    training, test = folds.parts(0, Budget())
    assert [len(part.examples) for part in (training, test)] == [3 * 97, 3 * 16]
    assert sum(example.positive for example in test.examples) == 16
    assert folds.parts(0, Budget())[1].examples == test.examples


def test_comment_marks_inside_quotes_are_text(root):
    facts = "page(ann, \"http://a.org/b.//c\"). // her page\npage(bob, '/* x'). /* it's */"
    (root / "fold1/train/train_facts.txt").write_text(f"{facts}\nfriends(Ann, Bob). smokes(Bob).")
    pages = load_problem(root / "fold1", target="ill").background.facts(("page", 2))
    assert [page[2] for page in pages] == [String("http://a.org/b.//c"), "/* x"]


def test_variables_may_be_in_lower_case_and_modes_may_have_a_backquote(root, body_modes):
    rule = "tempted(x) :- friends(x, Bob)."
    modes = "mode: ill(+p).\nmode: friends(`p, +p)\nmode: tempted(+p)."
    (root / "background.txt").write_text(f"useStdLogicVariables: true.\n{modes}\n{rule}\n")
    (root / "fold1/train/._train_pos.txt").write_bytes(b"\0\5")
    problem = load_problem(root / "fold1", target="ill")
    assert body_modes(problem) == ["friends(-p, +p)", "tempted(+p)"]
    assert [problem.background.proves(("tempted", who)) for who in ("Ann", "Bob")] == [True, False]


def test_a_test_part_may_lack_a_predicate_even_without_modes(root):
    (root / "background.txt").write_text("")
    _, test = Folds(DataSet(str(root), "ill")).parts(0, Budget())
    assert not test.background.proves(("smokes", "cat"))
