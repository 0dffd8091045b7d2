"""Runs independent tasks: in this process, in others through joblib, or on a Dask cluster."""

import logging
import os
import signal
import threading
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import closing, contextmanager
from functools import partial
from typing import Any, NamedTuple, TypeVar

from neurolog.budget import Budget
from neurolog.errors import Location, NeurologError
from neurolog.syntax.source import is_stream

Task = TypeVar("Task")
Value = TypeVar("Value")

_SECONDS_TO_CONNECT = 10
_SECONDS_FOR_A_WORKER = 60  # to join a cluster that has none
_SECONDS_BETWEEN_LOOKS = 2


class Workers(NamedTuple):
    jobs: int = 1
    scheduler: str | None = None  # the address of a Dask scheduler

    @property
    def are_others(self) -> bool:
        return self.jobs > 1 or self.scheduler is not None

    def path_to(self, source: str) -> str:
        """The name under which they can read a user's file or folder."""
        if self.are_others and is_stream(source) and not os.path.isdir(source):
            raise NeurologError(f"workers cannot read {source}", hint="save it to a file first")
        return os.path.abspath(source) if self.scheduler else source  # a cluster has its own folder

    def map(
        self, function: Callable[[Task], Value], tasks: Sequence[Task], budget: Budget
    ) -> list[Value]:
        """The values in the order of the tasks. Of several errors, the first task's is raised.

        Ctrl-C stops the budget, and gives the values so far if there are any.
        """
        values: list[Value] = []
        budget.report(f"0 of {len(tasks)} runs done")
        try:
            with closing(self._values(function, tasks)) as arriving:
                for value in arriving:
                    values.append(value)
                    budget.report(f"{len(values)} of {len(tasks)} runs done")
        except KeyboardInterrupt:
            budget.stop()
            if not values:
                raise
        return values

    def _values(
        self, function: Callable[[Task], Value], tasks: Sequence[Task]
    ) -> Generator[Value, None, None]:
        if not self.are_others:
            yield from map(function, tasks)
            return
        guarded = partial(_guarded, function)
        if self.scheduler is None:
            values = _with_joblib(guarded, tasks, self.jobs)
        else:
            values = _with_dask(guarded, tasks, self.scheduler)
        with closing(values):
            for value in values:
                if isinstance(value, _Refusal):
                    raise NeurologError(*value)
                yield value


class _Refusal(NamedTuple):
    """A user's error as plain data, since not every exception survives pickling."""

    message: str
    location: Location | None
    hint: str | None


def _guarded(function: Callable[[Task], Value], task: Task) -> Value | _Refusal:
    try:
        return function(task)
    except NeurologError as error:
        return _Refusal(error.message, error.location, error.hint)


def _with_joblib(
    function: Callable[[Task], Value], tasks: Sequence[Task], jobs: int
) -> Generator[Value, None, None]:
    from joblib import Parallel, delayed

    parallel = Parallel(min(jobs, len(tasks)), batch_size=1, return_as="generator")
    try:
        with warnings.catch_warnings():  # that tasks are dropped after an error is no news
            warnings.filterwarnings("ignore", module="joblib")
            with _deaf_to_interrupts():
                values = parallel(delayed(function)(task) for task in tasks)
            yield from values
    except BrokenExecutor:
        hint = "it may have run out of memory; try fewer --jobs"
        raise NeurologError("a worker process was killed", hint=hint) from None


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """Processes started meanwhile stay so. Ctrl-C would make each of them print a traceback."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _with_dask(
    function: Callable[[Task], Value], tasks: Sequence[Task], address: str
) -> Generator[Value, None, None]:
    """The scheduler gives the tasks of a worker that dies to the others."""
    with _client(address) as client:
        from distributed import KilledWorker

        try:
            for future in client.map(function, tasks, pure=False):
                yield _result(future, client)
        except KilledWorker:
            hint = "the workers may have too little memory, or another release of neurolog"
            raise NeurologError("a task killed every worker that took it", hint=hint) from None
        except ImportError as error:
            hint = "install neurolog on the scheduler and on every worker"
            raise NeurologError(f"the cluster cannot run the work: {error}", hint=hint) from None
        except (CancelledError, OSError):
            raise NeurologError(f"lost the Dask scheduler at {address}") from None


def _result(future: Any, client: Any) -> Any:
    idle = 0
    while idle < _SECONDS_FOR_A_WORKER:
        try:
            return future.result(timeout=_SECONDS_BETWEEN_LOOKS)
        except TimeoutError:
            idle = 0 if client.nthreads() else idle + _SECONDS_BETWEEN_LOOKS
    hint = "start one with: dask worker ADDRESS --nthreads 1"
    raise NeurologError(f"the cluster has had no worker for {idle} seconds", hint=hint)


@contextmanager
def _client(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        hint = "install it with: pip install distributed"
        raise NeurologError("--scheduler needs Dask", hint=hint) from None
    disabled = logging.root.manager.disable
    logging.disable(logging.ERROR)  # Dask logs tracebacks of what is reported here
    try:
        try:
            client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError):
            hint = "give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786"
            raise NeurologError(f"cannot reach a Dask scheduler at {address}", hint=hint) from None
        with client:
            yield client
    finally:
        logging.disable(disabled)
