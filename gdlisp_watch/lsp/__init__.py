"""The Language Server Protocol, and nothing else: `ide/` has the answers."""
