"""Collects the licences of all that is compiled or linked into some targets, from the Debian packages that brought it.

The build itself says which files those are, so a new dependency cannot be forgotten.
"""

import argparse
import re
import shlex
import subprocess
import sys
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1]
COMMON_LICENCES = Path("/usr/share/common-licenses")
INDEX = """\
Frisket's programs and its driver hold code from the Debian packages below. The terms of each are in
licences/PACKAGE/copyright, and the texts that those cite from {common} are in licences/common/.
Each such file covers its whole package, with parts that Frisket does not use.

{packages}
"""


class LicenceError(Exception):
    pass


def output_of(*command: str | Path) -> str:
    try:
        result = subprocess.run(command, capture_output=True, text=True)
    except OSError as error:
        raise LicenceError(f"{command[0]}: {error.strerror}") from error
    if result.returncode != 0:
        raise LicenceError(f"{command[0]} failed:\n{result.stderr.strip()}")
    return result.stdout


def foreign_inputs(ninja: str, build: Path, targets: list[str]) -> set[Path]:
    """The headers, the static libraries and the Vulkan registry that went into the targets."""
    commands = output_of(ninja, "-C", build, "-t", "commands", *targets)
    words = set(shlex.split(commands))
    objects = sorted(word for word in words if word.endswith(".o"))
    dependencies = output_of(ninja, "-C", build, "-t", "deps", *objects)
    if unbuilt := re.search(r"^(.*): deps not found", dependencies, re.MULTILINE):
        raise LicenceError(f"{unbuilt[1]} is not built; build {' and '.join(targets)} first")
    names = {line.strip() for line in dependencies.splitlines() if line.startswith(" ")}
    names |= {word for word in words if word.endswith((".a", ".xml"))}
    files = {(build / name).resolve() for name in names}
    return {file for file in files if not file.is_relative_to(SOURCE) and not file.is_relative_to(build)}


def packages_of(files: set[Path]) -> set[str]:
    """Fails, with its name, for a file that came from no package."""
    owners = re.findall(r"^([^\s:,]+)(?::\w+)?(?:, \S+)*: /", output_of("dpkg-query", "--search", *sorted(files)),
                        re.MULTILINE)
    return set(owners)


def read_licence(file: Path, package: str) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        raise LicenceError(f"the licence of {package} should be {file}: {error.strerror}") from error


def collect(packages: set[str], documentation: Path, output: Path) -> None:
    texts = {}
    for package in sorted(packages):
        text = texts[f"{package}/copyright"] = read_licence(documentation / package / "copyright", package)
        for name in re.findall(rf"{COMMON_LICENCES}/([\w.+-]*\w)", text.decode(errors="replace")):
            texts[f"common/{name}"] = read_licence(COMMON_LICENCES / name, package)
    for name, text in texts.items():
        file = output / "licences" / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(text)
    (output / "copyright").write_text(INDEX.format(common=COMMON_LICENCES, packages="\n".join(sorted(packages))))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ninja", default="ninja")
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--documentation", type=Path, default=Path("/usr/share/doc"))
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("targets", nargs="+")
    arguments = parser.parse_args()
    try:
        if not (arguments.build / "build.ninja").exists():
            raise LicenceError(f"{arguments.build} was not made with the Ninja generator")
        files = foreign_inputs(arguments.ninja, arguments.build.resolve(), arguments.targets)
        collect(packages_of(files), arguments.documentation, arguments.output)
    except LicenceError as error:
        print(f"Cannot package Frisket without the licences of the Debian packages in it: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
