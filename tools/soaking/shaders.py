"""Runs random_shaders_test on fresh seeds, a batch for each mix of settings in turn."""

import itertools
import os
import platform
import subprocess
import time
from collections import Counter
from pathlib import Path

# LLVM takes several times as long for a shader as all the rest does.
BATCH_SHADERS = {"quick": 20, "optimized": 5}


def instruction_sets() -> list[str]:
    if platform.machine() != "x86_64":
        return ["baseline"]
    flags = Path("/proc/cpuinfo").read_text().split()
    return ["baseline", *(name for name, flag in (("avx2", "avx2"), ("avx512", "avx512vl")) if flag in flags)]


def mixes() -> list[dict[str, str]]:
    return [{"FRISKET_TIER": tier, "FRISKET_LANES": lanes, "FRISKET_ISA": isa, "FRISKET_WIDE_SHADING": wide}
            for wide, isa, lanes, tier in itertools.product(("off", "always"), instruction_sets(), ("4", "8", "16"),
                                                            BATCH_SHADERS)]


def soak(build: Path, seconds: float, seed: int) -> bool:
    program, manifest = build / "tests/bin/random_shaders_test", str(build / "frisket_icd.json")
    common = {"VK_ICD_FILENAMES": manifest, "VK_DRIVER_FILES": manifest, "FRISKET_CACHE_DIR": "off"}
    end, first_seed = time.monotonic() + seconds, seed
    counts: Counter[str] = Counter()
    failures = only_plain = 0
    for mix in itertools.cycle(mixes()):
        count = BATCH_SHADERS[mix["FRISKET_TIER"]]
        variables = {**common, **mix, "FRISKET_LOG": "error", "RANDOM_SHADER_COUNT": str(count)}
        result = subprocess.run([program, "--gtest_brief=1", f"--gtest_random_seed={seed}"], text=True,
                                errors="replace", env={**os.environ, **variables}, stdout=subprocess.PIPE,
                                stderr=subprocess.STDOUT)
        if result.returncode != 0:
            failures += 1
            words = " ".join(f"{name}={value}" for name, value in variables.items())
            print(f"{result.stdout}FAILED: {words} {program} --gtest_random_seed={seed}", flush=True)
        only_plain += result.stdout.count("runs only plain")
        counts[f"{mix['FRISKET_TIER']} on {mix['FRISKET_ISA']}"] += count
        seed += count
        if time.monotonic() >= end:
            break
    print(f"{seed - first_seed:,} shaders from seed {first_seed}, of which spirv-opt crashed on {only_plain}: "
          f"{', '.join(f'{count:,} {name}' for name, count in counts.items())}. Batches that failed: {failures}.")
    return failures == 0
