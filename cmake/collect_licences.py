"""Collects the licences of all that is compiled or linked into some targets, from the Debian packages that brought it.

The build itself says which files those are, so a new dependency cannot be forgotten. Khronos's headers may come from a
folder instead (khronos_headers.cmake), and then their licences do too. A cross-build has its packages in a sysroot.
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
Frisket's programs and its driver hold code from the packages below. The terms of each are in
licences/PACKAGE/copyright, and the texts that those cite from {common} are in licences/common/.
Each such file covers its whole package, with parts that Frisket does not use.

{packages}
"""
# For each set of Khronos's headers: the Debian package that has it, and the paths of its files under a prefix.
KHRONOS_HEADERS = {
    "Vulkan-Headers": ("libvulkan-dev", r"include/(vulkan|vk_video)/.*|(share/vulkan/)?registry/vk\.xml"),
    "SPIRV-Headers": ("spirv-headers", r"include/spirv/.*"),
}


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


def inputs_of(ninja: str, build: Path, targets: list[str]) -> set[Path]:
    """The headers, the static libraries and the Vulkan registry that went into the targets."""
    commands = output_of(ninja, "-C", build, "-t", "commands", *targets)
    words = set(shlex.split(commands))
    objects = sorted(word for word in words if word.endswith(".o"))
    dependencies = output_of(ninja, "-C", build, "-t", "deps", *objects)
    if unbuilt := re.search(r"^(.*): deps not found", dependencies, re.MULTILINE):
        raise LicenceError(f"{unbuilt[1]} is not built; build {' and '.join(targets)} first")
    names = {line.strip() for line in dependencies.splitlines() if line.startswith(" ")}
    names |= {word for word in words if word.endswith((".a", ".xml"))}
    return {(build / name).resolve() for name in names}


def khronos_origin(file: Path, root: Path) -> tuple[str, Path] | None:
    """The set of headers that a file is of, and their prefix; unless that is the system's, which dpkg knows."""
    for name, (_, paths) in KHRONOS_HEADERS.items():
        if (match := re.fullmatch(rf"(.*?)/({paths})", str(file))) and match[1] != str(root / "usr"):
            return name, Path(match[1])
    return None


def khronos_licences(name: str, prefix: Path) -> dict[str, Path]:
    """tools/fetch-headers keeps the copyright file of Debian's package. Khronos's repositories have their own files."""
    own = [file for file in (prefix / "LICENSE.md", prefix / "LICENSE") if file.is_file()]
    debians = prefix / "share/doc" / KHRONOS_HEADERS[name][0] / "copyright"
    if debians.is_file() or not own:
        return {f"{name}/copyright": debians}
    return {f"{name}/copyright": own[0], **{f"{name}/LICENSES/{file.name}": file for file in prefix.glob("LICENSES/*")}}


def packages_of(files: set[Path]) -> set[str]:
    """Fails, with its name, for a file that came from no package."""
    owners = re.findall(r"^([^\s:,]+)(?::\w+)?(?:, \S+)*: /", output_of("dpkg-query", "--search", *sorted(files)),
                        re.MULTILINE)
    return set(owners)


def unpacked_packages_of(files: set[Path], sysroot: Path) -> set[str]:
    """tools/roots/sysroot.py keeps a list of each package's files."""
    owners = {sysroot / name: listing.stem for listing in sysroot.glob("contents/*.list")
              for name in listing.read_text().splitlines()}
    if orphans := files - owners.keys():
        raise LicenceError(f"{min(orphans)} is of no package in {sysroot}/contents")
    return {owners[file] for file in files}


def read_licence(file: Path, package: str) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        raise LicenceError(f"the licence of {package} should be {file}: {error.strerror}") from error


def licences_of(files: set[Path], build: Path, documentation: Path, sysroot: Path | None = None) -> dict[str, Path]:
    """The file that goes to each place under licences/."""
    origins = {file: khronos_origin(file, sysroot or Path("/")) for file in files}
    others = {file for file, origin in origins.items() if not origin}
    of_packages = {file for file in others if not file.is_relative_to(SOURCE) and not file.is_relative_to(build)}
    licences = {}
    if sysroot:
        unpacked = {file for file in others if file.is_relative_to(sysroot)}
        of_packages -= unpacked
        licences = {f"{package}/copyright": sysroot / "usr/share/doc" / package / "copyright"
                    for package in unpacked_packages_of(unpacked, sysroot)}
    licences |= {f"{package}/copyright": documentation / package / "copyright" for package in packages_of(of_packages)}
    for name, prefix in set(filter(None, origins.values())):
        licences |= khronos_licences(name, prefix)
    return licences


def collect(licences: dict[str, Path], output: Path) -> None:
    texts = {}
    packages = set()
    for place, source in sorted(licences.items()):
        package = place.partition("/")[0]
        packages.add(package)
        text = texts[place] = read_licence(source, package)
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
    parser.add_argument("--sysroot", default="")
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("targets", nargs="+")
    arguments = parser.parse_args()
    try:
        if not (arguments.build / "build.ninja").exists():
            raise LicenceError(f"{arguments.build} was not made with the Ninja generator")
        build = arguments.build.resolve()
        files = inputs_of(arguments.ninja, build, arguments.targets)
        sysroot = Path(arguments.sysroot).resolve() if arguments.sysroot else None
        collect(licences_of(files, build, arguments.documentation, sysroot), arguments.output)
    except LicenceError as error:
        print(f"Cannot package Frisket without the licences of the packages in it: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
