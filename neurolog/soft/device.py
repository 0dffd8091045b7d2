"""Where tensors live. Everything else is written once, for whichever device this returns."""

import numpy as np
import torch
from torch import Tensor

from neurolog.errors import NeurologError


def choose_device(name: str) -> torch.device:
    if name == "auto":
        return torch.device("cuda" if torch.cuda.is_available() else "cpu")
    if name == "cuda" and not torch.cuda.is_available():
        cause = "sees no GPU" if torch.version.cuda else "was built without CUDA"
        raise NeurologError(
            f"CUDA is not available: torch {torch.__version__} {cause}",
            hint="use --device cpu, or --device auto to take a GPU where there is one",
        )
    return torch.device(name)


def on_device(array: np.ndarray, device: torch.device) -> Tensor:
    return torch.from_numpy(np.ascontiguousarray(array)).to(device)
