"""What the core tree means: its types, members, captures and waiting; then the checks."""
