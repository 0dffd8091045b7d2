"""The REPL on a terminal: editing, history, and single keys after an answer."""

import asyncio
import os
from collections.abc import Iterable
from contextlib import suppress

from prompt_toolkit import PromptSession
from prompt_toolkit.filters import has_focus
from prompt_toolkit.history import FileHistory
from prompt_toolkit.input.typeahead import get_typeahead, store_typeahead
from prompt_toolkit.key_binding import KeyBindings, KeyPress, KeyPressEvent
from prompt_toolkit.keys import Keys
from prompt_toolkit.shortcuts import CompleteStyle

from neurolog.cli.repl.completion import PredicateCompleter
from neurolog.cli.repl.highlighting import STYLE, PrologLexer
from neurolog.cli.repl.keyboard import is_blank
from neurolog.cli.repl.session import Session
from neurolog.syntax.reader import is_complete

_BANNER = "neurolog. End each goal with a full stop. `help.` lists the commands; Ctrl-D leaves."
_NEXT = (";", " ", "n", "r", Keys.Tab)
_ENOUGH = (Keys.Enter, Keys.ControlJ, ".", "q", Keys.ControlC, Keys.ControlD)


class Terminal:
    def __init__(self, session: Session) -> None:
        # Asking where the cursor is stalls terminals that do not answer, and nothing here needs it.
        os.environ.setdefault("PROMPT_TOOLKIT_NO_CPR", "1")
        self._transcript = session.transcript
        self._prompt: PromptSession[str] = PromptSession(
            "?- ",
            multiline=True,
            prompt_continuation="|  ",
            key_bindings=_key_bindings(),
            history=_History(),
            lexer=PrologLexer(),
            style=STYLE,
            completer=PredicateCompleter(session),
            complete_style=CompleteStyle.READLINE_LIKE,
        )
        self._transcript.line(_BANNER)

    def read(self) -> str | None:
        self._transcript.line("")
        while True:
            try:
                if not is_blank(text := self._prompt.prompt()):
                    return text
            except KeyboardInterrupt:
                continue
            except EOFError:
                return None

    def offer(self, answer: str, number: int) -> bool:
        self._transcript.end_line()
        with self._prompt.input.raw_mode():  # before the answer shows, or a quick key would echo
            self._transcript.write(f"{answer} ")
            more = self._choice()
        self._transcript.write(";\n" if more else ".\n")
        return more

    def _choice(self) -> bool:
        keyboard = self._prompt.input
        keys = get_typeahead(keyboard)
        while keys := keys or asyncio.run(self._next_keys()):
            press = keys.pop(0)
            if press.key in _NEXT or press.key in _ENOUGH:
                store_typeahead(keyboard, keys)
                return press.key in _NEXT
            if len(press.key) == 1:  # the start of the next goal
                store_typeahead(keyboard, [press, *keys])
                break
        return False

    async def _next_keys(self) -> list[KeyPress]:
        """The keys that come next. There are none only if the terminal has gone."""
        keyboard, ready = self._prompt.input, asyncio.Event()
        with keyboard.attach(ready.set):
            while not (keys := keyboard.read_keys()) and not keyboard.closed:
                await ready.wait()
                ready.clear()
        return keys


def _key_bindings() -> KeyBindings:
    bindings = KeyBindings()

    @bindings.add("enter", filter=has_focus("DEFAULT_BUFFER"))
    def run_or_continue(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if is_blank(buffer.text) or is_complete(buffer.text):
            buffer.validate_and_handle()
        else:
            buffer.newline()

    return bindings


class _History(FileHistory):
    """Kept between runs where that is possible: a read-only home must not end the REPL."""

    def __init__(self) -> None:
        state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
        super().__init__(os.path.join(state, "neurolog", "history"))

    def load_history_strings(self) -> Iterable[str]:
        try:
            return super().load_history_strings()
        except OSError:
            return []

    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):
            os.makedirs(os.path.dirname(os.fsdecode(self.filename)), mode=0o700, exist_ok=True)
            super().store_string(string)
