"""General mathematics that knows nothing of claims: subspaces, cones, definite forms and formulas."""
