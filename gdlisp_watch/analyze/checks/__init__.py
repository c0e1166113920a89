"""Warnings that take the whole game to find.

Compiling a module gives its *claims*, such as "whatever `$Enemy` is has a method `hurt`", and reads no scene for that.
The build then tests them against the facts of all files. A claim fails only if it fails for all that a value may be.
"""
