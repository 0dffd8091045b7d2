"""Rule learning over background that is probabilistic, or that networks perceive."""
