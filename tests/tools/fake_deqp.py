#!/usr/bin/env python3
"""Speaks deqp-vk's command line and output. What a case does is in its name."""

import os
import signal
import sys
import time
from pathlib import Path

CASES = [
    "dEQP-VK.info.build",
    *(f"dEQP-VK.big.many.case_{number}" for number in range(1000)),
    *(f"dEQP-VK.big.few.case_{number}" for number in range(5)),
    "dEQP-VK.mixed.plain.pass",
    "dEQP-VK.mixed.plain.warn",
    "dEQP-VK.mixed.plain.unsupported",
    "dEQP-VK.mixed.plain.fail",
    "dEQP-VK.mixed.plain_too.pass",
    *(f"dEQP-VK.rough.{kind}.{name}" for kind in ("crash", "hang", "give_up", "block", "late_crash", "lost")
      for name in ("before", kind, "after")),
    "dEQP-VK.rough.absent.absent",
    "dEQP-VK.names.depth.Stencil_Case",
    "dEQP-VK.names.depthless.d24_unorm_s8_uint",
    "dEQP-VK.names.depth_range.occlusion.early_fragment",
    "dEQP-VK.names.depthless.other",
]
OUTCOMES = {
    "warn": "QualityWarning (Slightly off)",
    "unsupported": "NotSupported (No such format)",
    "fail": "Fail (Image <a> & \"b\" differ, \x01 at (3, 4))",
    "lost": "DeviceLost (vk.waitForFences)",
    "give_up": "ResourceError (Out of memory)",
}


def note(event):
    with open(os.environ["FAKE_DEQP_EVENTS"], "a") as events:
        print(event, file=events)


def run(case):
    kind = case.rpartition(".")[2]
    print(f"\nTest case '{case}'..", flush=True)
    note(case)
    if kind == "crash":
        print("last words", file=sys.stderr, flush=True)
        os.kill(os.getpid(), signal.SIGKILL)
    while kind == "hang" or (kind == "block" and "FAKE_DEQP_BLOCK" in os.environ):
        print("still here", flush=True)
        time.sleep(0.05)
    print(f"  {OUTCOMES.get(kind, 'Pass (Fine)')}", flush=True)
    if kind in ("give_up", "lost"):
        sys.exit(1)
    if kind == "late_crash":
        os.kill(os.getpid(), signal.SIGKILL)


def main():
    options = dict(argument.split("=", 1) for argument in sys.argv[1:])
    if options.get("--deqp-runmode") == "stdout-caselist":
        note("listing")
        print("GROUP: dEQP-VK.info", *(f"TEST: {case}" for case in CASES), sep="\n")
        for version in os.environ.get("FAKE_DEQP_VERSIONS", "").split():
            print(f"TEST: dEQP-VK.api.info.vulkan{version}.features")
        return
    if "broken" in Path(os.environ["VK_ICD_FILENAMES"]).name:
        sys.exit("FATAL ERROR: VK_ERROR_INCOMPATIBLE_DRIVER")
    if version := os.environ.get("FRISKET_API_VERSION"):
        note(f"version={version}")
    wanted = set(Path(options["--deqp-caselist-file"]).read_text().split())
    for case in CASES:
        if case in wanted and not case.endswith("absent"):
            run(case)
    print("\nDONE!\n\nTest run totals:\n  Passed:        0/0 (0.0%)")


if __name__ == "__main__":
    main()
