"""The built-in functions, written in GDLisp."""
