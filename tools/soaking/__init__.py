"""tools/soak: long runs of random shaders, and of a real program whose memory must stay flat."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class SoakError(Exception):
    """The run could not be made."""
