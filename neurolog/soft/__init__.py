"""Evaluates a `GroundProgram` under weights in torch, and trains the weights."""
