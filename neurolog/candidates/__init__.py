"""Searches that propose clauses."""
