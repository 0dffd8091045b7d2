"""Proposes recursive programs that compute one argument from the others, by running them forwards.

The search in `recursion` starts from whole examples, so it must undo the last step of a
computation to find a subgoal. That fails where several results went into it, as in a sum of two.
"""
