"""ProbLog's semantics and neural predicates, as circuits over a ground program."""
