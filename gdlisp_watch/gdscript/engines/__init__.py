"""What each engine does in its own way: closures, symbols and waiting."""
