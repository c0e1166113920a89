"""Moves a file or a folder, and makes the paths that name it follow."""
