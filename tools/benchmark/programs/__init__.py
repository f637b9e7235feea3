"""The jobs: a file for each program, with what it draws or computes in inputs/."""

from pathlib import Path

INPUTS = Path(__file__).resolve().with_name("inputs")
