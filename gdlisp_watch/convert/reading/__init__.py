"""From the text of a Godot 4 script to a small tree."""
