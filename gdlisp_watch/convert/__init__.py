"""GDScript to GDLisp, as pure functions of text. `script.py` is the way in."""
