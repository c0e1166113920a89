"""Writes each kind of expression."""
