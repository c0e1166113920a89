"""File events to batches to builds."""
