"""What the driver cannot do gives a VkResult, and a reason only when it is asked to log."""

import struct
import unittest

from programs import probe, run

SHADER = """
    OpCapability Shader
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main"
    OpExecutionMode %main LocalSize 1 1 1
    OpSource GLSL 460
    OpDecorate %block BufferBlock
    OpMemberDecorate %block 0 Offset 0
    OpDecorate %buffer DescriptorSet 0
    OpDecorate %buffer Binding 0
    %void = OpTypeVoid
    %signature = OpTypeFunction %void
    %uint = OpTypeInt 32 0
    %block = OpTypeStruct %uint
    %blockPointer = OpTypePointer Uniform %block
    %uintPointer = OpTypePointer Uniform %uint
    %buffer = OpVariable %blockPointer Uniform
    %zero = OpConstant %uint 0
    %main = OpFunction %void None %signature
    %entry = OpLabel
    %member = OpAccessChain %uintPointer %buffer %zero
    %value = OpLoad %uint %member
    %sum = OpIAdd %uint %value %value
    OpStore %member %sum
    OpReturn
    OpFunctionEnd
"""


def assemble(*edits):
    text = SHADER
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    return run("spirv-as", "--target-env", "vulkan1.0", "-", "-o", "-", stdin=text.encode())[0]


class BadInput(unittest.TestCase):
    def assert_refused(self, action, stdin=b""):
        result, stderr = probe(action, stdin=stdin)
        self.assertLess(int(result), 0)
        self.assertEqual(stderr, "")
        _, usual_log = probe("pipeline", stdin=assemble(), FRISKET_LOG=1)
        _, log = probe(action, stdin=stdin, FRISKET_LOG=1)
        self.assertTrue(set(log.splitlines()) - set(usual_log.splitlines()), "no reason was logged")

    def test_the_sound_shader_compiles(self):
        self.assertEqual(probe("pipeline", stdin=assemble()), (b"0\n", ""))

    def test_unknown_debug_information_is_ignored(self):
        spirv = assemble(("OpSource GLSL 460", "!0x00030003 !99 !1"),
                         ("OpMemoryModel", 'OpExtension "SPV_KHR_non_semantic_info"\n'
                                           '%notes = OpExtInstImport "NonSemantic.Unheard.Of"\nOpMemoryModel'),
                         ("OpReturn", "%note = OpExtInst %void %notes 7 %sum\nOpReturn"))
        self.assertEqual(probe("pipeline", stdin=spirv), (b"0\n", ""))

    def test_damaged_modules(self):
        sound = assemble()
        for name, spirv in [("wrong magic number", b"GLSL" + sound[4:]),
                            ("wrong byte order", b"".join(sound[i:i + 4][::-1] for i in range(0, len(sound), 4))),
                            ("header only", sound[:20]),
                            ("cut inside the header", sound[:8]),
                            ("cut inside the function", sound[:-20]),
                            ("instruction of no length", sound[:20] + bytes(4) + sound[20:]),
                            ("too small a bound", sound[:12] + struct.pack("I", 3) + sound[16:])]:
            with self.subTest(name):
                self.assert_refused("pipeline", spirv)

    def test_meaningless_modules(self):
        for edit in [('"main"', '"other"'),
                     ("%value %value", "%value %undefined"),
                     ("%value %value", "%value %signature"),
                     ("OpLoad %uint %member", "OpLoad %uint %zero"),
                     ("OpConstant %uint 0", "OpConstant %uint 9"),
                     ("OpReturn", "OpBranch %nowhere"),
                     ("%entry = OpLabel", "%entry = OpLabel\n!0x0001fff0"),
                     ("OpReturn", "%again = OpFunctionCall %void %main\nOpReturn")]:
            with self.subTest(edit):
                self.assert_refused("pipeline", assemble(edit))

    def test_memory_that_cannot_be_had(self):
        self.assert_refused("allocate")


if __name__ == "__main__":
    unittest.main()
