"""Why formulas have no model: a proof for the checker, and an explanation for people."""
