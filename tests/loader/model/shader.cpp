#include "loader/model/shader.h"

#include <algorithm>
#include <bit>

namespace frisket::test {

std::string ModelShader::glsl() const {
    if (absent) return "";
    std::string declarations = exportsReference ? "#extension GL_ARB_shader_stencil_export : require\n" : "";
    std::string body;
    if (earlyFragmentTests) declarations += "layout(early_fragment_tests) in;\n";
    if (stores) {
        declarations += "layout(binding = 0) buffer Counter { uint invocations; };\n";
        body += "atomicAdd(invocations, 1);\n";
    }
    if (discards) body += "if (hash % 3 == 0) discard;\n";
    if (writesSampleMask) body += "gl_SampleMask[0] = int(hash >> 2);\n";
    if (exportsReference) body += "gl_FragStencilRefARB = int(hash >> 4 & 0x183);\n";
    if (depthExport == DepthExport::Any) body += "gl_FragDepth = depths[hash >> 14];\n";
    if (depthExport == DepthExport::Greater) {
        declarations += "layout(depth_greater) out float gl_FragDepth;\n";
        body += "gl_FragDepth = max(gl_FragCoord.z, depths[hash >> 14]);\n";
    }
    if (depthExport == DepthExport::Less) {
        declarations += "layout(depth_less) out float gl_FragDepth;\n";
        body += "gl_FragDepth = min(gl_FragCoord.z, depths[hash >> 14]);\n";
    }
    return declarations + R"(
        layout(push_constant) uniform Parameters { vec4 depths; uint seed, cellSizeLog2; };
        layout(location = 0) flat in vec4 color;
        layout(location = 0) out vec4 result;
        void main() {
            uvec2 cell = uvec2(gl_FragCoord.xy) >> cellSizeLog2;
            uint hash = (cell.x * 0x9e3779b1u ^ cell.y * 0x7feb352du ^ seed) * 0x846ca68bu >> 16;
            result = color;
        )" +
           body + "}";
}

std::vector<uint32_t> ModelShader::pushConstants() const {
    const auto bits = std::bit_cast<std::array<uint32_t, 4>>(depths);
    return {bits[0], bits[1], bits[2], bits[3], seed, cellSizeLog2};
}

FragmentEffects ModelShader::run(uint32_t x, uint32_t y, float depth) const {
    const uint32_t hash =
        ((x >> cellSizeLog2) * 0x9e3779b1U ^ (y >> cellSizeLog2) * 0x7feb352dU ^ seed) * 0x846ca68bU >> 16;
    FragmentEffects effects{.discarded = discards && hash % 3 == 0};
    if (writesSampleMask) effects.sampleMask = hash >> 2;
    if (exportsReference) effects.reference = hash >> 4 & 0x183;
    if (depthExport == DepthExport::Any) effects.depth = depths[hash >> 14];
    if (depthExport == DepthExport::Greater) effects.depth = std::max(depth, depths[hash >> 14]);
    if (depthExport == DepthExport::Less) effects.depth = std::min(depth, depths[hash >> 14]);
    return effects;
}

}  // namespace frisket::test
