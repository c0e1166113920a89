"""What each Godot offers, as tables generated from the engines."""
