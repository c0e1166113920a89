"""What the names in a module mean, however half-typed it is."""
