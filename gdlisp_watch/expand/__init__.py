"""Forms to the core tree: scopes, special forms, macros, classes and imports."""
