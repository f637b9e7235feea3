"""Runs random_shaders_test on fresh seeds, a batch for each mix of settings in turn."""

import itertools
import os
import platform
import re
import subprocess
import time
from collections import Counter
from pathlib import Path

from benchmark.drivers import PEER_MANIFESTS

# LLVM takes several times as long for a shader as all the rest does.
BATCH_SHADERS = {"quick": 20, "optimized": 5}
LAVAPIPE = PEER_MANIFESTS["lavapipe"]
# The end of a failure that only the optimised shader has.
WRONG_IF_OPTIMIZED = re.compile(r"--gtest_random_seed=(\d+)\n(Plain: right\. Optimised: component .*)")


def instruction_sets() -> list[str]:
    if platform.machine() != "x86_64":
        return ["baseline"]
    flags = Path("/proc/cpuinfo").read_text().split()
    return ["baseline", *(name for name, flag in (("avx2", "avx2"), ("avx512", "avx512vl")) if flag in flags)]


def mixes() -> list[dict[str, str]]:
    return [{"FRISKET_TIER": tier, "FRISKET_LANES": lanes, "FRISKET_ISA": isa, "FRISKET_WIDE_SHADING": wide}
            for wide, isa, lanes, tier in itertools.product(("off", "always"), instruction_sets(), ("4", "8", "16"),
                                                            BATCH_SHADERS)]


def variables_for(manifest: Path, count: int) -> dict[str, str]:
    return {"VK_ICD_FILENAMES": str(manifest), "VK_DRIVER_FILES": str(manifest), "FRISKET_CACHE_DIR": "off",
            "FRISKET_LOG": "error", "RANDOM_SHADER_COUNT": str(count)}


def run(program: Path, seed: int, variables: dict[str, str]) -> "subprocess.CompletedProcess[str]":
    return subprocess.run([program, "--gtest_brief=1", f"--gtest_random_seed={seed}"], env={**os.environ, **variables},
                          text=True, errors="replace", stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def count_miscompiled(program: Path, result: "subprocess.CompletedProcess[str]") -> int:
    """spirv-opt changes the meaning of about one shader in a hundred. Then lavapipe stores the very same wrong number.

    Gives how many failures there are if all are of that kind, and otherwise 0.
    """
    found = WRONG_IF_OPTIMIZED.findall(result.stdout)
    if result.returncode != 1 or len(found) != result.stdout.count(": Failure\n") or not LAVAPIPE.exists():
        return 0
    agrees = all(fault in run(program, int(seed), variables_for(LAVAPIPE, 1)).stdout for seed, fault in found)
    return len(found) if agrees else 0


def soak(build: Path, seconds: float, seed: int) -> bool:
    program = build / "tests/bin/random_shaders_test"
    end, first_seed = time.monotonic() + seconds, seed
    counts: Counter[str] = Counter()
    failures = only_plain = 0
    for mix in itertools.cycle(mixes()):
        count = BATCH_SHADERS[mix["FRISKET_TIER"]]
        variables = {**variables_for(build / "frisket_icd.json", count), **mix}
        result = run(program, seed, variables)
        miscompiled = count_miscompiled(program, result)
        if result.returncode != 0 and not miscompiled:
            failures += 1
            words = " ".join(f"{name}={value}" for name, value in variables.items())
            print(f"{result.stdout}FAILED: {words} {program} --gtest_random_seed={seed}", flush=True)
        only_plain += miscompiled + result.stdout.count("runs only plain")
        counts[f"{mix['FRISKET_TIER']} on {mix['FRISKET_ISA']}"] += count
        seed += count
        if time.monotonic() >= end:
            break
    print(f"{seed - first_seed:,} shaders from seed {first_seed}, of which spirv-opt broke {only_plain}: "
          f"{', '.join(f'{count:,} {name}' for name, count in counts.items())}. Batches that failed: {failures}.")
    return failures == 0
