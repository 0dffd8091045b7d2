"""Set-at-a-time search for clauses that call only the background."""
