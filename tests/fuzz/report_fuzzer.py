"""Gives damaged reports to frisket-inspect's --open and --diff, which must read each or refuse it with a reason.

It takes libFuzzer's options for time, runs and seed, but is not guided by coverage. Bytes that are changed at random
would hardly ever be JSON, so most changes are to one member. To repeat a finding, name its file instead of the seeds.
"""

import argparse
import base64
import contextlib
import copy
import io
import json
import random
import resource
import signal
import sys
import tempfile
import time
import traceback
import zlib
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools"))

from inspector import cli  # noqa: E402

STATUSES = (0, cli.DIFFERENT, cli.WARNED, cli.UNDECIDED, cli.OWN_FAILURE)
MAX_BYTES = 1 << 30
MAX_SECONDS = 60
ODD_VALUES = [None, True, 0, -1, 1, 65535, 65536, 2**31, 10**30, 0.5, float("nan"), float("inf"), "", "x", "\ud800",
              "draw", "end", "overdraw", [], {}, [None], [[]], {"x": None}]


def members(value, path=()):
    """Yields each member and item at any depth: its kind, which is its path without indices, its parent and its key."""
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for key in keys:
        kind = (*path, key if isinstance(key, str) else "[]")
        yield kind, value, key
        yield from members(value[key], kind)


def damaged_patches(text, generator):
    try:
        patches = bytearray(zlib.decompress(base64.b64decode(text)))
    except (ValueError, zlib.error):
        return text[:-1]
    if patches:
        patches[generator.randrange(min(len(patches), 8))] = generator.choice([0, 1, 255, generator.randrange(256)])
    return base64.b64encode(zlib.compress(patches[:generator.choice([None, -1, 7])])).decode()


def change_a_member(report, generator):
    """Each kind is as likely as another, however many draws there are."""
    kinds = {}
    for kind, parent, key in members(report):
        kinds.setdefault(kind, []).append((parent, key))
    places = generator.choice(list(kinds.values()))
    parent, key = generator.choice(places)
    value, choice = parent[key], generator.randrange(6)
    if choice == 0:
        del parent[key]
    elif choice == 1:
        other_parent, other_key = generator.choice(places)
        parent[key] = copy.deepcopy(other_parent[other_key])
    elif choice >= 4 and isinstance(value, list):
        parent[key] = generator.choice([value[1:], value[:-1], value[::-1], value + copy.deepcopy(value)])
    elif choice >= 4 and isinstance(value, int):
        parent[key] = value + generator.choice([-1, 1, 1000])
    elif choice >= 4 and isinstance(value, str):
        parent[key] = damaged_patches(value, generator)
    else:
        parent[key] = copy.deepcopy(generator.choice(ODD_VALUES))


def damage(text, generator):
    if generator.randrange(20) == 0:
        place = generator.randrange(len(text))
        return text[:place] + generator.randbytes(generator.randrange(3)) + text[place + generator.randrange(9):]
    report = json.loads(text)
    for _ in range(generator.choice([1, 1, 2, 4])):
        change_a_member(report, generator)
    return json.dumps(report).encode()


def inspect(*arguments):
    """The streams are as strict about their encoding as a terminal's."""
    sys.argv = ["frisket-inspect", *map(str, arguments)]
    stdout, stderr = io.TextIOWrapper(io.BytesIO()), io.TextIOWrapper(io.BytesIO(), errors="backslashreplace")
    with contextlib.redirect_stdout(stdout), contextlib.redirect_stderr(stderr):
        status = cli.main(Path(), Path(), "")
    assert status in STATUSES, f"the status is {status}"
    return status


def test(file, others, folder):
    signal.alarm(MAX_SECONDS)
    page = folder / "page.html"
    if inspect("--open", file, "--fail-on-warnings", "-o", page) != cli.OWN_FAILURE:
        assert inspect("--diff", file, file, "-o", page) != cli.DIFFERENT, "a report differs from itself"
    for other in others:
        inspect("--diff", file, other, "-o", page)
        inspect("--diff", other, file, "-o", page)


def time_out(*_):
    raise AssertionError(f"it has run for {MAX_SECONDS} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-max_total_time", type=int, default=0)
    parser.add_argument("-runs", type=int, default=sys.maxsize)
    parser.add_argument("-seed", type=int, default=random.randrange(1 << 32))
    parser.add_argument("-artifact_prefix", default="./")
    parser.add_argument("seeds", type=Path, help="a folder of reports")
    arguments = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_AS, (MAX_BYTES, MAX_BYTES))
    signal.signal(signal.SIGALRM, time_out)
    generator = random.Random(arguments.seed)
    end = time.monotonic() + (arguments.max_total_time or float("inf"))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if arguments.seeds.is_file():
            test(arguments.seeds, sorted(arguments.seeds.with_name("seeds").glob("*.json")), folder)
            return
        seeds, runs = sorted(arguments.seeds.glob("*.json")), 0
        while runs < arguments.runs and time.monotonic() < end:
            runs += 1
            seed = generator.choice(seeds)
            text = damage(seed.read_bytes(), generator)
            (folder / "damaged.json").write_bytes(text)
            try:
                test(folder / "damaged.json", [generator.choice([seed, seed, generator.choice(seeds)])], folder)
            except Exception:
                finding = Path(f"{arguments.artifact_prefix}crash-{zlib.crc32(text):08x}.json")
                finding.write_bytes(text)
                sys.exit(f"{traceback.format_exc()}Run {runs} of -seed={arguments.seed} is written to {finding}")
    print(f"Done {runs} runs of -seed={arguments.seed}")


if __name__ == "__main__":
    main()
