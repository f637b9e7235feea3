"""llama.cpp's own test of its operators, which compares its Vulkan back end with its CPU back end."""

import collections
import csv
import hashlib
import io
import platform
import re
import subprocess
import unittest

from programs import environment
from unstable_client import DEVICE, UnstableClientTest, on_newest_lavapipe

PROGRAM = f"/usr/libexec/{platform.machine()}-linux-gnu/llama.cpp-tests/test-backend-ops"
CASES_AN_OPERATOR = 3
# These have shaders of their own for each type of weights, so each type is sampled too.
TYPED_OPERATORS = ("CPY", "GET_ROWS", "MUL_MAT", "MUL_MAT_ID", "SET_ROWS")
# Some cases have the sizes of real models, and take minutes on any CPU.
LARGEST_DIMENSION = 1024


def sample(cases):
    """A few cases of each operator, the same on every run."""
    def rank(case):
        largest = max(map(int, re.findall(r"\b\d+\b", case)), default=0)
        return max(largest, LARGEST_DIMENSION), hashlib.sha256(case.encode()).digest()

    groups = collections.defaultdict(list)
    for case in sorted(cases, key=rank):
        operator = case.split("(")[0]
        groups[operator, None].append(case)
        if operator in TYPED_OPERATORS:
            groups[operator, frozenset(re.findall(r"\btype\w*=(\w+)", case)) - {"f16", "i32", "i64"}].append(case)
    return sorted({case for (_, types), group in groups.items() for case in group[:1 if types else CASES_AN_OPERATOR]})


class LlamaCpp(UnstableClientTest):
    packages = ("llama.cpp-tests", "libggml0-backend-vulkan")

    def cases(self, *arguments, backend="Vulkan0", **variables):
        """The rows of the cases that the device supports, by name, and the program's log. It may have failed."""
        # llama.cpp takes a device of CPU type only when it is named.
        result = subprocess.run(self.command(PROGRAM, *arguments, "-b", backend, "--output", "csv"),
                                env=environment(**{**self.variables, **variables}, GGML_VK_VISIBLE_DEVICES=0),
                                capture_output=True, text=True, timeout=1500)
        self.assertIn(result.returncode, (0, 1), result.stderr)
        rows = csv.DictReader(io.StringIO(result.stdout))
        return {f"{row['op_name']}({row['op_params']})": row for row in rows if row["supported"] == "1"}, result.stderr

    def passing(self, cases, **variables):
        rows, log = self.cases("test", "-o", ",".join(cases), **variables)
        return {case for case, row in rows.items() if not row["error_message"]}, log

    def test_a_sample_of_each_operator_passes_wherever_it_does_on_lavapipe(self):
        comparable = self.cases("support", backend="CPU")[0]
        cases = sample(self.cases("support", **on_newest_lavapipe())[0].keys() & comparable)
        passed, log = self.passing(cases)
        self.assertIn(f"ggml_vulkan: 0 = {DEVICE}", log)
        self.assertGreater(len(passed), 400)
        if failed := sorted(set(cases) - passed):
            self.assertEqual(self.passing(failed, **on_newest_lavapipe())[0] & set(failed), set())

    def test_products_of_matrices_use_cooperative_matrices(self):
        supported = self.cases("support", "-o", "MUL_MAT,MUL_MAT_ID")[0]
        # A product with a few columns has a shader of its own.
        is_wide = re.compile(r"type_a=(f16|f32|q4_0|q6_K),type_b=f32,.*\bn=(32|64|129),").search
        cases = sample(filter(is_wide, supported))
        self.assertGreaterEqual(len(cases), 8)
        passed, log = self.passing(cases, FRISKET_DUMP_DIR=self.folder, FRISKET_CACHE_DIR="off")
        self.assertIn("matrix cores: KHR_coopmat", log)
        self.assertEqual(passed, set(cases))
        shaders = [file.read_text() for file in self.folder.glob("shader-*.ir")]
        self.assertGreaterEqual(sum("OpCooperativeMatrixMulAddKHR" in shader for shader in shaders), 4)
        self.assertEqual([shader.splitlines()[0] for shader in shaders if shader.startswith("FAULT")], [])

    def test_every_case_that_lavapipe_supports_is_supported(self):
        ours, theirs = self.cases("support")[0], self.cases("support", **on_newest_lavapipe())[0]
        self.assertGreater(len(theirs), 10_000)
        self.assertEqual(collections.Counter(case.split("(")[0] for case in theirs.keys() - ours.keys()), {})


if __name__ == "__main__":
    unittest.main()
