"""The choices of a run, apart from the code behind them so that `--help` loads none of it."""

# Each is a module here, with a `learn` that is a `Method`.
METHODS = ("auto", "structured", "dilp", "dnl", "progol", "cilp")
TORCH_METHODS = ("structured", "dilp", "dnl", "cilp")  # whose modules import it
DEVICES = ("auto", "cpu", "cuda")
DEFAULT_TIMEOUT = 60.0
