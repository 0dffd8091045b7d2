"""How well a program predicts: metrics, folds, parallel runs and the report."""
