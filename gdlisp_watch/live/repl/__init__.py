"""The prompt whose inputs run inside the game."""
