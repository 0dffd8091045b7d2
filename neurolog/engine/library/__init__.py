"""The predicates written in Prolog, which are read when first called."""
