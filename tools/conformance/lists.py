"""Case lists: files of names and patterns, and the expected failures."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from conformance import UsageError

PROJECT_LISTS = Path(__file__).resolve().parents[2] / "cts-lists"
EXPECTED_FAILURES = PROJECT_LISTS / "expected-failures.txt"

_PATTERN = re.compile(r"[A-Za-z0-9_.*?-]+")
# Byte-order marks end up inside a file when lists are concatenated; DOS ends a file with Control-Z.
_INVISIBLE = dict.fromkeys([0xFEFF, 0x200B, 0x1A])


@dataclass(frozen=True)
class Pattern:
    """A case, a group, or a name with * and ?. Letter case does not matter."""

    text: str
    origin: str
    comment: str = ""
    excludes: bool = False
    # All the patterns of its line: the names that one group has in different releases of the suite.
    alternatives: tuple[str, ...] = ()

    @property
    def is_literal(self) -> bool:
        return "*" not in self.text and "?" not in self.text

    @cached_property
    def pieces(self) -> list[str]:
        """The text between wildcards, in lower case."""
        return re.split(r"[*?]", self.text.lower())

    @cached_property
    def _regex(self) -> re.Pattern[str]:
        body = self.text.replace(".", r"\.").replace("?", ".").replace("*", ".*")
        return re.compile(body + r"(\.|$)", re.IGNORECASE)

    def matches(self, case: str) -> bool:
        return self._regex.match(case) is not None


def decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if b"\0" in data:
        # Names are ASCII, so the side that the zero bytes are on gives the byte order.
        little_endian = data[1::2].count(0) > data[0::2].count(0)
        return data.decode("utf-16-le" if little_endian else "utf-16-be", "replace")
    # Only a comment can be in a legacy code page, and its exact letters decide nothing.
    return data.decode("utf-8", "replace")


def _lines(path: Path) -> Iterator[tuple[str, str, str]]:
    """Yields the origin, the content and the comment of each line that has content."""
    try:
        text = decode(path.read_bytes()).translate(_INVISIBLE)
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from error
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        content, _, comment = line.partition("#")
        if content.strip():
            yield f"{path}:{number}", content.strip(), comment.strip()


def _parse(content: str, origin: str, comment: str = "") -> list[Pattern]:
    texts = tuple(text.strip() for text in content.removeprefix("!").split("|"))
    if not all(map(_PATTERN.fullmatch, texts)):
        raise UsageError(f"{origin}: {content[:80]!r} is not a case name or a pattern. "
                         "Give one a line, of letters, digits and _-.*?; a comment starts with #")
    return [Pattern(text, origin, comment, content.startswith("!"), texts) for text in texts]


def read_list(path: Path, including: tuple[Path, ...] = ()) -> list[Pattern]:
    """A line that ends in .txt names another list, as in Khronos's vk-default.txt."""
    if path.resolve() in including:
        raise UsageError(f"{path} includes itself")
    patterns = []
    for origin, content, comment in _lines(path):
        if content.lower().endswith(".txt"):
            patterns += read_list(path.parent / content.replace("\\", "/"), (*including, path.resolve()))
        else:
            patterns += _parse(content, origin, comment)
    return patterns


def project_lists() -> list[str]:
    return sorted(path.stem for path in PROJECT_LISTS.glob("*.txt") if path != EXPECTED_FAILURES)


def resolve(argument: str) -> list[Pattern]:
    """Reads a command-line argument: a list of the project, a file, or a pattern."""
    if argument.lower() in project_lists():
        return read_list(PROJECT_LISTS / f"{argument.lower()}.txt")
    path = Path(argument)
    if "/" in argument or argument.lower().endswith(".txt") or path.is_file():
        patterns = read_list(path)
        if not patterns:
            raise UsageError(f"{path} names no case")
        return patterns
    if not re.search(r"[.*?]|^deqp-", argument, re.IGNORECASE):
        raise UsageError(f"{argument!r} is not a file, a pattern such as 'dEQP-VK.api.smoke.*', "
                         f"or one of the lists {', '.join(project_lists())}")
    return _parse(argument.strip(), "the command line")


def read_expected_failures(path: Path) -> list[Pattern]:
    patterns = read_list(path)
    for pattern in patterns:
        if not pattern.comment or pattern.excludes:
            raise UsageError(f"{pattern.origin}: an expected failure is written PATTERN  # its reason")
    return patterns
