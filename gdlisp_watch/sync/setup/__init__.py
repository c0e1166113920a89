"""What `gdlisp init` puts into a project: the template, the editor plugin and the settings."""
