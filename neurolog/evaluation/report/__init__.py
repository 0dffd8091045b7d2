"""One run of `learn` as a self-contained HTML page."""
