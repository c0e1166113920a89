"""The running game: starting it, carrying changes into it, and its REPL."""
