"""What happens to a problem before the search: simplification, diamonds, finite domains, symmetry breaking."""
