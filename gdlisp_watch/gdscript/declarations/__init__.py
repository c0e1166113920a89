"""Writes classes, their members, and a module's constants."""
