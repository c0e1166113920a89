"""Text to forms with spans, and forms back to text."""
