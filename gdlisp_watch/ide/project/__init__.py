"""Projects as an editor sees them: the disk, with unsaved text laid over it."""
