"""What the names and expressions of a script mean, within its project."""
