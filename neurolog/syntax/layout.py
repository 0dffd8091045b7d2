"""White space and comments. As in SWI-Prolog, block comments nest."""

import re

# Stops at a comment that holds another, which no regular expression can skip.
SIMPLE_LAYOUT = r"(?:[\s\ufeff]++|%.*+|/\*(?:[^/*]++|/(?!\*)|\*(?!/))*+\*/)*+"

_skip_simple = re.compile(SIMPLE_LAYOUT).match
_comment_marks = re.compile(r"/(?=\*)|\*(?=/)").finditer


def after_layout(text: str, offset: int) -> int:
    """Where the next token starts, or a comment that is never closed."""
    while simple := _skip_simple(text, offset):
        offset = simple.end()
        if not text.startswith("/*", offset) or not (end := _comment_end(text, offset)):
            break
        offset = end
    return offset


def _comment_end(text: str, start: int) -> int | None:
    depth = 1
    for mark in _comment_marks(text, start + 2):
        depth += 1 if mark[0] == "/" else -1
        if depth == 0:
            return mark.end() + 1
    return None
