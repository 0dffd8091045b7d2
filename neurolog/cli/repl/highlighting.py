"""Colours typed text with the reader's own tokens."""

from collections.abc import Callable, Iterator

from prompt_toolkit.document import Document
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.formatted_text.utils import split_lines
from prompt_toolkit.lexers import Lexer
from prompt_toolkit.styles import Style

from neurolog.syntax import tokens

STYLE = Style.from_dict(
    {
        "variable": "ansicyan",
        "number": "ansimagenta",
        "text": "ansigreen",
        "functor": "bold",
        "comment": "ansibrightblack",
        "mistake": "ansired",
    }
)

_CLASSES = {
    tokens.VARIABLE: "class:variable",
    tokens.NUMERAL: "class:number",
    tokens.QUOTED: "class:text",
    tokens.STRING: "class:text",
    tokens.CODES: "class:text",
    tokens.BAD: "class:mistake",
    tokens.UNCLOSED: "class:mistake",
}


class PrologLexer(Lexer):
    def lex_document(self, document: Document) -> Callable[[int], StyleAndTextTuples]:
        lines = list(split_lines(_pieces(document.text)))
        return lambda number: lines[number] if number < len(lines) else []


def _pieces(text: str) -> Iterator[tuple[str, str]]:
    done = 0
    for token in tokens.tokenise(text):
        is_functor = token.kind == tokens.NAME and text.startswith("(", token.end)
        yield "class:comment", text[done : token.start]
        style = "class:functor" if is_functor else _CLASSES.get(token.kind, "")
        yield style, text[token.start : token.end]
        done = token.end
