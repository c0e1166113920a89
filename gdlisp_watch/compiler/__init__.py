"""The compiler as one pure function, and the questions that it may ask."""
