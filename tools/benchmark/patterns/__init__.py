"""Patterns: one way of using the API each, a few milliseconds long. They are in tools/gallery/patterns."""
