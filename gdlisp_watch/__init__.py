"""The `gdlisp` command. Every module of this package is internal, and may change in any release."""

__version__ = "0.2.0"
