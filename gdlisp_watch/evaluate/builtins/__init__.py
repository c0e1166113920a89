"""The engine's functions and methods, as far as they work without a running engine."""
