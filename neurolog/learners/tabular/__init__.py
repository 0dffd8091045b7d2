"""Rules with thresholds, learned from the columns of a table."""
