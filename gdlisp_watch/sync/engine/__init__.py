"""The user's own Godot: finding it, and keeping what it says of itself."""
