"""Debian systems in folders: clean ones for the tests of installing, and unstable for today's programs."""


class RootError(Exception):
    """A root cannot be made or used. The message names the cause."""
