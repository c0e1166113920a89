"""Scan, plan, cache and write: the only code that writes into a project."""
