"""Questions about a place in a file, answered as plain data. Nothing here knows the protocol."""
