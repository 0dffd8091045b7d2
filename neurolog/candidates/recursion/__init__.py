"""Proposes recursive programs, and clauses that take terms apart.

A clause is a *step*, which says how a goal leads to its subgoals, plus *conditions* on the goal.
A base clause is a step with no subgoal. Steps alone fix which goals the examples reach, so each
set of steps is grounded once, and all choices of conditions are then tried on it side by side.
"""
