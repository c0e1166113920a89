"""What the user has chosen for a project."""
