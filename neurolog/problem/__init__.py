"""Turns files in any supported format into one checked `Problem`."""
