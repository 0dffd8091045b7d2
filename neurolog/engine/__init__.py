"""Runs Prolog: compiled clauses, indexing, tabling, built-ins, a library and proofs."""
