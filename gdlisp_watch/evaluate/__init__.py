"""Runs the core tree at compile time and in the REPL, with Godot's semantics."""
