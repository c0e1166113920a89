"""What a value is likely to be, by the whole game. It feeds warnings and completion, and never a script's text.

A module's types are first written as *terms*, from that module alone. `Likely` then resolves a term to *kinds*,
by the *facts* of all the game's scripts and scenes.
"""
