"""What is peculiar to x86 stands only where the driver dispatches on it, and to Linux only in base/ and wsi/."""

import json
import platform
import re
import unittest

from programs import BUILD, SOURCE, run

X86_IN_CPP = re.compile(r"\b_mm\d*_\w+|\b__m\d+|intrin\.h|cpuid|__builtin_(ia32|cpu)_|\basm\s+volatile|\b__asm")
ARCHITECTURE = re.compile(r"__x86_64__|__aarch64__")
DISPATCH = re.compile(ARCHITECTURE.pattern + r"|HWY_TARGET == HWY_AVX")
X86_IN_GENERATED_CODE = re.compile(r"llvm\.x86\.|\"x86-64")
# These differ between vendors, and between AVX2 and AVX-512. SPIR-V's own FPFastMath modes are only read.
ESTIMATES = re.compile(r"ApproximateReciprocal|[._]rcp|[._]rsqrt|(?<!FP)FastMath(?!Flags|AllowContract|Modes)")
# The standard library's headers have no suffix. Our own code is in ELF on any system, since LLVM writes it so.
SYSTEM_HEADER = re.compile(r"#include <(?!astcenc|elf\.h|hwy/|llvm|spirv/|vulkan/).*\.h>")
# The C++ library's headers hide their own calls, so these are looked for in the source.
THREAD_CALL = re.compile(r"\b(pthread|sched|clock)_[a-z_]+\(")
# What a library may call besides C++ and LLVM.
OF_STANDARD_C = re.compile(r"_.*|LLVM.*|astcenc_.*|(pthread|sched|clock)_.*|mem(chr|cmp|cpy|move|set)|bcmp|"
                           r"str(chr|cmp|error|len|ncmp)|v?snprintf|(aligned_|c|m|re)alloc|free|"
                           r"(ceil|exp2|floor|fma|fmod|ilogb|ldexp|log2|l?lrint|l?lround|nearbyint|round|sqrt|trunc)f?")


def lines_of_code():
    """Yields the file, each line without its comment, and the preprocessor's conditions under which that stands."""
    for file in sorted([*(SOURCE / "src").rglob("*"), *(SOURCE / "icd").iterdir()]):
        conditions = []
        for line in file.read_text().splitlines() if file.suffix in (".h", ".cpp") else []:
            if line.startswith(("#el", "#endif")):
                conditions.pop()
            if line.startswith(("#if", "#el")):
                conditions.append(line)
            yield file.relative_to(SOURCE), line.split("//")[0], " ".join(conditions)


class Source(unittest.TestCase):
    def folders_with(self, pattern):
        return {"/".join(file.parent.parts[:2]) for file, line, _ in lines_of_code() if pattern.search(line)}

    def test_only_base_and_jit_ask_which_architecture_this_is(self):
        self.assertEqual(self.folders_with(ARCHITECTURE), {"src/base", "src/jit"})

    def test_intrinsics_stand_under_a_condition(self):
        uses = [(f"{file}: {line}", conditions) for file, line, conditions in lines_of_code()
                if X86_IN_CPP.search(line)]
        self.assertGreater(len(uses), 5)
        self.assertEqual([use for use, conditions in uses if not DISPATCH.search(conditions)], [])

    def test_only_jit_names_instructions_for_generated_code(self):
        self.assertEqual(self.folders_with(X86_IN_GENERATED_CODE), {"src/jit"})

    def test_only_base_and_wsi_know_the_operating_system(self):
        self.assertEqual(self.folders_with(SYSTEM_HEADER), {"src/base", "src/wsi"})
        self.assertEqual(self.folders_with(THREAD_CALL) - {"src/wsi"}, {"src/base"})

    def test_nothing_is_estimated(self):
        self.assertEqual(self.folders_with(ESTIMATES), set())


class Build(unittest.TestCase):
    def test_no_flag_widens_the_instruction_set_or_loosens_arithmetic(self):
        for entry in json.loads((BUILD / "compile_commands.json").read_text()):
            self.assertIn("-ffp-contract=off", entry["command"])
            self.assertNotRegex(entry["command"], r" -(march|mavx|mfma|ms+e[34]|mbmi|mf16c|ffast-math|Ofast)")

    def test_only_base_and_wsi_call_the_operating_system(self):
        calls = {}
        for library in BUILD.glob("src/*/libfrisket_*.a"):
            names = set(re.findall(r" U (\w+)", run("nm", "--undefined-only", library)[0].decode()))
            if found := sorted(name for name in names if not OF_STANDARD_C.fullmatch(name)):
                calls[library.parent.name] = found
        self.assertIn("mmap", calls.pop("base"))
        self.assertIn("dlopen", calls.pop("wsi"))
        self.assertEqual(calls, {})

    # An inline function that is compiled for AVX2 under a common name could be the copy that the linker keeps.
    @unittest.skipUnless(platform.machine() == "x86_64", "this reads x86-64 code")
    def test_avx_instructions_stand_only_in_the_variants_for_avx(self):
        listing, _ = run("objdump", "--disassemble", "--no-show-raw-insn", "--no-addresses",
                         *BUILD.glob("src/*/libfrisket_*.a"))
        functions = re.findall(r"^<(.+)>:\n((?:\t.*\n)+)", listing.decode(), re.MULTILINE)
        with_avx = [name for name, code in functions if "\n\tv" in code]
        self.assertGreater(len(with_avx), 10)
        self.assertEqual([name for name in with_avx if "N_AVX" not in name], [])


if __name__ == "__main__":
    unittest.main()
