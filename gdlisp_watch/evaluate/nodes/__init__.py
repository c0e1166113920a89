"""How each node of the core tree runs."""
