"""The one model of what the engines' parsers refuse.

Where the declared types show that code is wrong, the error is ours. Where it may be right, or may never run, a value's
type is hidden from the parser, and the running game decides.
"""
