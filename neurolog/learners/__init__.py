"""One short pipeline for each method, and the stages that they share."""
