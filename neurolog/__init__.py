"""A Prolog interpreter that learns programs from examples."""
