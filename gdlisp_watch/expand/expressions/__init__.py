"""The forms that stand in an expression."""
