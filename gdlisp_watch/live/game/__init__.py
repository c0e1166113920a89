"""A game that we start: its process, its output, and its debugger's connection."""
