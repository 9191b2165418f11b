"""Edits to a score that cost time in proportion to what they disturb."""
