"""Syntax errors."""

from neurolog.errors import Location, NeurologError


class PrologSyntaxError(NeurologError):
    """Text that is not Prolog. `resume` is the offset from which reading can go on."""

    def __init__(
        self,
        message: str,
        location: Location | None = None,
        hint: str | None = None,
        resume: int = 0,
    ) -> None:
        super().__init__(message, location, hint)
        self.resume = resume
