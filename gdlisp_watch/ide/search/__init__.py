"""Finds the uses of an entity throughout a project."""
