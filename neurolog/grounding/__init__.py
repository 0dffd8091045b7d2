"""Background relations as integer tables, and backward chaining to a `GroundProgram`."""
