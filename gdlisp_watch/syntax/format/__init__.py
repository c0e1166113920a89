"""The formatter: it changes indentation and the spaces between forms, and nothing else."""
