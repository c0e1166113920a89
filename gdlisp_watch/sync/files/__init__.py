"""The disk: what is on it, and writing to it so that nothing is lost."""
