"""Equality, lists, arrays and arithmetic behind one interface, and their combination."""
