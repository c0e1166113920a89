"""What a change affects, and in which order to compile it."""
