"""The REPL and the progress line, on a real terminal."""

from tests.family import RULE

ENTER, TAB, UP, CTRL_C, CTRL_D = "\r", "\t", "\x1b[A", "\x03", "\x04"

MEMBER = "mem(A, [A|_]).\nmem(A, [_|B]) :- mem(A, B).\n"


def test_single_keys_step_through_answers(terminal, folder):
    (folder / "mem.pl").write_text(MEMBER)
    repl = terminal("repl", "mem.pl")
    repl.type("mem(X, [p, q, r])." + ENTER)
    repl.expect("X = p ")
    repl.press(";")
    repl.expect("X = q ")
    repl.press(ENTER)
    repl.type("why(mem(z, [y, z]))." + ENTER)
    repl.expect("\nmem(z, [y, z])\n└─ mem(z, [z])\n")
    assert "\nX = p ;\nX = q .\n" in repl.text
    assert "X = r" not in repl.text

    repl.type("X is 6 * 7, Y = X." + ENTER)  # with no choice left, no key is asked for
    repl.expect("X = 42,\nY = 42.\n")
    repl.type("mem(X, [s, t])." + ENTER + ";;")  # keys typed ahead count
    repl.expect("X = s ;\nX = t ;\nfalse.\n")
    repl.type("between(1, inf, N)." + ENTER)
    repl.expect("N = 1 ")
    repl.press(CTRL_C)
    repl.type("halt(3)." + ENTER)
    assert repl.status() == 3


def test_editing_completion_and_history(terminal):
    repl = terminal()
    repl.type("['fam" + TAB + "']." + ENTER)
    repl.expect("true.")
    repl.type("pare" + TAB + "(X," + ENTER + "p15), Y = 'a." + ENTER + "b'." + ENTER)
    repl.expect("X = p7,\nY = 'a.\\nb'.")
    assert b"\x1b[0;36mX" in repl.raw  # a variable, in cyan
    repl.type("abandoned(" + CTRL_C)
    repl.type("succ(41, N)." + ENTER)
    repl.expect("N = 42.")
    repl.type(CTRL_D)
    assert repl.status() == 0

    again = terminal()
    again.type("")
    again.expect("?- ")
    again.press(UP)
    again.expect("succ(41, N).")
    again.press(ENTER)
    again.expect("N = 42.")


def test_nothing_but_halt_ends_it(terminal, folder, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(folder / "family.pl"))  # no history can be kept there
    repl = terminal("repl", "missing.pl", "family.pl")
    repl.expect("cannot read missing.pl")
    repl.type("format('~a~a~n', [run, ning]), repeat, fail." + ENTER)
    repl.expect("running")
    repl.press(CTRL_C)
    repl.expect("interrupted")
    repl.type("foo(." + ENTER)
    repl.expect("syntax error")
    repl.type("learn." + ENTER)
    repl.expect(RULE + "% 57 of 57 examples right\n")
    repl.type("once(grandparent(X, p12))." + ENTER)
    repl.expect("X = p3.")
    repl.type("halt." + ENTER)
    assert repl.status() == 0
    assert "Traceback" not in repl.text


def test_learning_shows_progress_on_a_terminal(terminal):
    run = terminal("learn", "family.pl")
    assert run.status() == 0
    progress, _, result = run.raw.decode().rpartition("\x1b[2K")  # the line is wiped
    assert "reading" in progress
    assert result.replace("\r", "") == RULE + "% 57 of 57 examples right\n"
