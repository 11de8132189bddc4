"""What is done before the search: simplification, diamonds, finite domains, symmetry breaking."""
