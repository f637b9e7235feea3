"""Deals C++ sources into batches that compile as one file.

Most of clang-tidy's time goes to the standard headers, and a batch reads those once.
"""

import re
from collections.abc import Iterable
from pathlib import Path

MAX_SOURCES = 16
# A declaration at namespace scope starts in the first column.
_TYPE = re.compile(r"^(?:struct|class|enum class|enum|using|#define) (?:alignas\(\w+\) )?(?!namespace)(\w+)", re.M)
_FUNCTION_OR_VARIABLE = re.compile(r"^(?!namespace|struct|class|enum)[\w\[][^\n=({]*?[ *&](\w+) ?[({=\[;]", re.M)
_OPENED_NAMESPACE = re.compile(r"^using namespace ([\w:]+);", re.M)
# Highway includes such a source again for each instruction set.
_INCLUDES_ITSELF = "HWY_TARGET_INCLUDE"


def batches(sources: Iterable[Path]) -> list[list[Path]]:
    """No two sources of a batch seem to declare the same name. That is a guess, so a batch may fail to compile."""
    dealt: list[tuple[list[Path], set[str], set[str]]] = []
    alone = []
    for source in sources:
        text = source.read_text(errors="replace")
        if _INCLUDES_ITSELF in text:
            alone.append([source])
            continue
        names = {*_TYPE.findall(text), *_FUNCTION_OR_VARIABLE.findall(text)}
        namespaces = set(_OPENED_NAMESPACE.findall(text))
        for members, taken, opened in dealt:
            if len(members) < MAX_SOURCES and opened == namespaces and not taken & names:
                members.append(source)
                taken |= names
                break
        else:
            dealt.append(([source], names, namespaces))
    return [members for members, _, _ in dealt] + alone
