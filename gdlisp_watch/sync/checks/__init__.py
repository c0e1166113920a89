"""The second phase of a build: the warnings that take the whole game, kept current file by file."""
