"""Invents helper predicates and recursion by building relations out of the background."""
