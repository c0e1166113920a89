"""Changes to a module's finished tree that make it faster, and leave what it does alone."""
