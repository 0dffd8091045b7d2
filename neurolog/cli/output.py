"""Standard output takes the result alone; all else goes to standard error."""

import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from neurolog.errors import NeurologError

NO_RESULT = 1
BAD_INPUT = 2
INTERRUPTED = 130


def emit(text: str) -> None:
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except UnicodeEncodeError:  # Prolog text is UTF-8 whatever the locale
        sys.stdout.buffer.write(text.encode(errors="backslashreplace"))
    except OSError as error:
        # Python flushes again on exit, and would complain a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise NeurologError(f"cannot write to standard output: {error.strerror}") from None


def emit_json(value: object) -> None:
    emit(json.dumps(value, indent=2) + "\n")


def warn(message: object) -> None:
    with suppress(OSError):
        sys.stderr.write(f"{message}\n")


@contextmanager
def progress() -> Iterator[Callable[[str], None] | None]:
    """On a terminal, a line that says what is being done and is wiped afterwards."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True) as display:
        task = display.add_task("reading", total=None)
        yield lambda activity: display.update(task, description=activity)
