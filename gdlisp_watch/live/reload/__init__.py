"""Carries each changed script into the running game, or says that it needs a restart."""
