"""The core tree, and what modules tell one another."""
