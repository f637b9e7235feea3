"""Times whole jobs of real programs, from start to exit. The jobs themselves are in ../programs."""


class JobError(Exception):
    """A run failed, hung, or took another device than the one under test."""


class SetupError(Exception):
    """What a job needs cannot be had here, so it is skipped. The message says what is missing."""
