"""Drawings of terms and their classes."""
