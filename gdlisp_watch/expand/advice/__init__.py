"""What to tell someone whose form is wrong."""
