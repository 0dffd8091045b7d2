"""The predicates written in Python, one topic a file."""
