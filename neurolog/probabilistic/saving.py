"""A saved model: its program as text and its tensors, in a file that holds no code."""

import io
from collections.abc import Mapping

import torch
from torch import Tensor

from neurolog.errors import NeurologError
from neurolog.syntax.source import write_file

FORMAT = "neurolog model"
VERSION = 1


def save(path: str, program: str, state: Mapping[str, Tensor]) -> None:
    contents = {"format": FORMAT, "version": VERSION, "program": program, "state": dict(state)}
    torch.save(contents, buffer := io.BytesIO())
    write_file(path, buffer.getvalue())


def load(path: str) -> tuple[str, dict[str, Tensor]]:
    try:
        with open(path, "rb") as file:
            data = file.read()
    except (OSError, ValueError) as error:
        reason = str(getattr(error, "strerror", None) or error).lower()
        raise NeurologError(f"cannot read {path}: {reason}") from None
    try:
        contents = torch.load(io.BytesIO(data), map_location="cpu", weights_only=True)
    except Exception:  # a damaged file raises nearly anything
        contents = None
    if isinstance(contents, dict) and contents.get("format") == FORMAT:
        match contents:
            case {"version": int(version)} if version > VERSION:
                message = f"{path} has format {version}, and this neurolog reads up to {VERSION}"
                raise NeurologError(message, hint="upgrade neurolog")
            case {"version": 1, "program": str(program), "state": dict(state)}:
                return program, state
    raise NeurologError(f"cannot read {path}: it is damaged, or was not written by Model.save")
