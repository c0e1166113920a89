"""The scripts that we load into a running game, and our side of their dialogue."""
