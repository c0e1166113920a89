"""What each declaration of a module comes to, and the mistakes in it. The generator only writes the result."""
