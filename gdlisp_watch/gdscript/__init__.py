"""The core tree to GDScript text and a line map."""
