"""Terms, clauses, unification and θ-subsumption."""
