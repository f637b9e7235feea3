"""The runner of the Vulkan CTS behind tools/cts."""


class UsageError(Exception):
    """Something that the user can put right. The message names the cause."""
