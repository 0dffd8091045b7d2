"""`neurolog repl`."""

import sys

import click

from neurolog.cli.options import LearningOptions, learning_options
from neurolog.cli.output import Transcript, is_terminal


@click.command()
@click.argument("files", metavar="[FILE...]", nargs=-1)
@learning_options
def repl(files: tuple[str, ...], options: LearningOptions) -> int:
    """Load Prolog files, then query them and learn from them interactively.

    The options apply to each `learn.` that is typed.
    """
    from neurolog.cli.repl.keyboard import Keyboard, Piped
    from neurolog.cli.repl.loop import TopLevel
    from neurolog.cli.repl.session import Session

    transcript = Transcript()
    session = Session(transcript, options)
    keyboard: Keyboard
    if is_terminal(sys.stdin) and is_terminal(sys.stdout):
        from neurolog.cli.repl.terminal import Terminal

        keyboard = Terminal(session)
    else:
        keyboard = Piped(transcript)
    return TopLevel(session, keyboard).run(files)
