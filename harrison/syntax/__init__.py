"""Terms and formulas: their order, traversal and printing."""
