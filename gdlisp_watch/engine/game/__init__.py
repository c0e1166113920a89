"""The game's own files: its settings, scenes, uids and hand-written scripts."""
