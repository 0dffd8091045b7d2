"""Text to terms and back, with source positions."""
