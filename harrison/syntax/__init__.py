"""Terms and formulas: their order, traversal, parsing and printing."""
