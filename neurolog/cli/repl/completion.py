"""Completes the names of predicates, and of files where a command takes one."""

import re
from collections.abc import Iterator

from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document

from neurolog.cli.repl.loop import COMMAND_NAMES
from neurolog.cli.repl.session import Session
from neurolog.engine.builtins.catalog import BUILTINS
from neurolog.engine.library.shelf import clause_texts
from neurolog.syntax.writer import write_atom

_FILE = re.compile(r"""\s*(?:consult\(|save\(|\[)['"]([^'"]*)""")


class PredicateCompleter(Completer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        before = document.text_before_cursor
        if file := _FILE.fullmatch(before):
            yield from PathCompleter(expanduser=True).get_completions(Document(file[1]), event)
            return
        start = re.split(r"\W", before)[-1]
        workspace = self._session.workspace
        own = sorted(
            each.name for each in (*workspace.engine.predicates(), *workspace.draft.targets)
        )
        system = sorted([*(predicate.name for predicate in BUILTINS), *clause_texts()])
        for name in dict.fromkeys([*own, *COMMAND_NAMES, *(system if start else ())]):
            if name.startswith(start) and name[:1].isalpha():
                yield Completion(write_atom(name), -len(start))
