"""The interactive top level."""
