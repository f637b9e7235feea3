"""Debian systems in folders: a clean Debian 12 for the tests of installing, and unstable for today's programs."""


class RootError(Exception):
    """A root cannot be made or used. The message names the cause."""
