"""Classes, their members, and the names that a script declares."""
