"""Decide formulas with equality."""

__version__ = "0.1.0"
