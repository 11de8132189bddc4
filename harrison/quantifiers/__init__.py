"""Quantifiers, decided by instances."""
