"""The script dialect: another front end to the core tree."""
