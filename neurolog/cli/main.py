"""The `neurolog` command. Each subcommand imports what it needs only when it runs."""

import os
import sys
from typing import NoReturn

import click

from neurolog.cli.evaluate import evaluate
from neurolog.cli.learn import learn
from neurolog.cli.output import BAD_INPUT, INTERRUPTED, warn
from neurolog.errors import NeurologError


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="neurolog")
def neurolog() -> None:
    """Learn Prolog programs from examples, and query them."""


neurolog.add_command(learn)
neurolog.add_command(evaluate)


def main() -> NoReturn:
    # NumPy's matrices here are small: more threads only cost start-up time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.exit(run(sys.argv[1:]))


def run(arguments: list[str]) -> int:
    """Run a command line and return its exit status."""
    try:
        return int(neurolog.main(arguments, "neurolog", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
    except NeurologError as error:
        warn(str(error) if error.location else f"neurolog: {error}")
    except (click.Abort, KeyboardInterrupt):
        warn("neurolog: interrupted")
        return INTERRUPTED
    except MemoryError:
        warn("neurolog: out of memory")
    return BAD_INPUT
