"""Where goals come from, and who decides whether to look for another answer."""

import sys
from typing import Protocol

from neurolog.cli.output import Transcript, warn
from neurolog.syntax.reader import is_complete

_MOST_PIPED_ANSWERS = 100


class Keyboard(Protocol):
    def read(self) -> str | None:
        """Text up to a full stop, or None at the end of the input."""

    def offer(self, answer: str, number: int) -> bool:
        """Show an answer that may not be the last, and say whether to look for the next."""


def is_blank(text: str) -> bool:
    """A stray `;` was meant for an answer that has already ended."""
    return not text.strip("; \t\r\n")


class Piped:
    """With nobody to ask, there is no prompt, and every answer is shown."""

    def __init__(self, transcript: Transcript) -> None:
        self._transcript = transcript

    def read(self) -> str | None:
        text = ""
        for line in sys.stdin or ():
            if text or not is_blank(line):
                text += line.removeprefix("\ufeff")
                if "." in line and is_complete(text):
                    break
        return text or None

    def offer(self, answer: str, number: int) -> bool:
        more = number < _MOST_PIPED_ANSWERS
        self._transcript.line(f"{answer} {';' if more else '.'}")
        if not more:
            warn(f"stopped after {number} answers; `neurolog query` prints them all")
        return more
