"""Runs the compiler, in this process or in workers."""
