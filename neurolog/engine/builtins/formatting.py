"""The directives of format/2."""

import re
from collections.abc import Callable, Iterator

from neurolog.engine.arithmetic import evaluate
from neurolog.engine.builtins.checks import as_integer, as_length
from neurolog.engine.builtins.text import any_text, atomic_text, from_code
from neurolog.engine.errors import PrologError, error
from neurolog.logic.terms import Term
from neurolog.syntax.numbers import write_number
from neurolog.syntax.operators import Operators
from neurolog.syntax.writer import write_term

_PIECE = re.compile(r"~(?P<size>\d+|\*|`.)?:?(?P<directive>.?)|[^~]+", re.DOTALL)
_DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"
_LARGEST_SIZE = 10**7
_TAB_WIDTH = 8


def _format_error(message: str) -> PrologError:
    return error(("format", message))


def column_after(column: int, text: str) -> int:
    _, newline, last_line = text.rpartition("\n")
    return len(last_line) if newline else column + len(text)


class _Columns:
    """Text is pending from one column stop to the next, so that it can be padded."""

    def __init__(self, column: int) -> None:
        self.done = ""
        self.stop = self.column = column
        self.pending = [""]  # padding may go between these
        self.fills: list[str] = []

    def write(self, text: str) -> None:
        self.pending[-1] += text
        self.column = column_after(self.column, text)
        if "\n" in text:
            self.stop_at(self.column)
            self.stop = 0

    def fill(self, char: str) -> None:
        self.fills.append(char)
        self.pending.append("")

    def stop_at(self, column: int) -> None:
        if not self.fills:
            self.fill(" ")
        share, extra = divmod(max(0, column - self.column), len(self.fills))
        for number, char in enumerate(self.fills, 1):
            self.done += self.pending[number - 1] + char * (
                share + (number > len(self.fills) - extra)
            )
        self.done += self.pending[-1]
        self.stop = self.column = max(column, self.column)
        self.pending, self.fills = [""], []


def format_text(template: str, values: list[Term], operators: Operators, column: int) -> str:
    """`values` hold no bound variables, and `column` is where the text will start."""
    remaining = iter(values)
    out = _Columns(column)
    for piece in _PIECE.finditer(template):
        directive, size = piece["directive"], _size(piece["size"], remaining)
        if directive is None:
            out.write(piece[0])
        elif directive in ("~", "n"):
            out.write("~" if directive == "~" else "\n" * (1 if size is None else size))
        elif directive == "N":
            out.write("\n" if out.column else "")
        elif directive == "t":
            out.fill(" " if size is None else from_code(size))
        elif directive == "|":
            out.stop_at(out.column if size is None else size)
        elif directive == "+":
            out.stop_at(out.stop + (_TAB_WIDTH if size is None else size))
        elif directive in ("w", "p", "q", "k"):
            quoted, canonical = directive != "w", directive == "k"
            out.write(write_term(_take(remaining), operators, quoted=quoted, ignore_ops=canonical))
        elif directive in _CONVERSIONS:
            out.write(_CONVERSIONS[directive](_take(remaining), size))
        else:
            raise _format_error(f"unknown directive ~{directive}")
    if next(remaining, None) is not None:
        raise _format_error("too many arguments")
    return out.done + "".join(out.pending)


def _take(values: Iterator[Term]) -> Term:
    value = next(values, None)
    if value is None:
        raise _format_error("too few arguments")
    return value


def _size(text: str | None, values: Iterator[Term]) -> int | None:
    if text is None:
        return None
    size = (
        as_length(_take(values))
        if text == "*"
        else ord(text[1])
        if text[0] == "`"
        else int(text[:20])
    )
    if size > _LARGEST_SIZE:
        raise _format_error("a numeric argument is too large")
    return size


def _decimal(value: Term, places: int | None, grouped: bool = False) -> str:
    value = as_integer(evaluate(value))
    digits = write_number(abs(value)).rjust((places or 0) + 1, "0")
    whole, fraction = (digits[:-places], "." + digits[-places:]) if places else (digits, "")
    if grouped:
        whole = ",".join(re.findall(".{1,3}", whole[::-1]))[::-1]
    return ("-" if value < 0 else "") + whole + fraction


def _real(style: str) -> Callable[[Term, int | None], str]:
    def convert(value: Term, size: int | None) -> str:
        number, places = evaluate(value), 6 if size is None else size
        if type(number) is int and style == "f":
            return write_number(number) + ("." + "0" * places if places else "")
        return format(number, f".{places}{style}")

    return convert


def _in_radix(value: Term, radix: int | None) -> str:
    if radix is None or not 2 <= radix <= len(_DIGITS):
        raise _format_error("~r needs a radix from 2 to 36")
    digits: list[str] = []
    rest = abs(as_integer(value))
    while rest or not digits:
        rest, digit = divmod(rest, radix)
        digits.append(_DIGITS[digit])
    return ("-" if value < 0 else "") + "".join(reversed(digits))


_CONVERSIONS: dict[str, Callable[[Term, int | None], str]] = {
    "a": lambda value, _: atomic_text(value),
    "s": lambda value, _: any_text(value),
    "c": lambda value, count: from_code(value) * (1 if count is None else count),
    "i": lambda value, _: "",
    "d": _decimal,
    "D": lambda value, places: _decimal(value, places, grouped=True),
    "r": _in_radix,
    "R": lambda value, radix: _in_radix(value, radix).upper(),
    **{style: _real(style) for style in "efg"},
}
