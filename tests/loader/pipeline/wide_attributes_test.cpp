// Vertex attributes of 64-bit channels.
#include "support/kit.h"

namespace frisket::test {
namespace {

// Draws one point whose attribute, at location 2, has these channels; and gives them as the shader read them.
template <class T>
std::vector<T> fetch(VkFormat format, const std::string& type, const std::vector<T>& channels) {
    std::vector<T> padded = channels;
    padded.insert(padded.begin(), T{});
    const Buffer attribute(padded);
    const Buffer result(channels.size() * sizeof(T));
    const VkVertexInputBindingDescription binding{1, 0, VK_VERTEX_INPUT_RATE_VERTEX};
    const VkVertexInputAttributeDescription description{2, 1, format, sizeof(T)};
    const VkPipelineVertexInputStateCreateInfo input{
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO, nullptr, 0, 1, &binding, 1, &description};
    const Draw draw{.vertexShader = "#define T " + type + R"(
                        #extension GL_EXT_shader_explicit_arithmetic_types : require
                        layout(location = 2) in T given;
                        layout(binding = 0) buffer B { T result; };
                        void main() { result = given; gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1; })",
                    .fragmentShader = "layout(location = 0) out vec4 color; void main() { color = vec4(1); }",
                    .bindings = {storage(result)},
                    .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
                    .customize = [&](VkGraphicsPipelineCreateInfo& info) { info.pVertexInputState = &input; }};
    clearedTarget().render([&](const Pass& pass) {
        const VkBuffer buffer = attribute;
        const VkDeviceSize offset = 0;
        vkCmdBindVertexBuffers(pass, 1, 1, &buffer, &offset);
        pass.draw(draw, {Vertex{}});
    });
    return result.read<T>();
}

TEST(WideAttributes, ReachTheShaderUnchangedInOneLocationOrTwo) {
    EXPECT_THAT(fetch<double>(VK_FORMAT_R64_SFLOAT, "double", {0.1}), ElementsAre(0.1));
    EXPECT_THAT(fetch<int64_t>(VK_FORMAT_R64G64_SINT, "i64vec2", {INT64_MIN, -2}), ElementsAre(INT64_MIN, -2));
    EXPECT_THAT(fetch<double>(VK_FORMAT_R64G64B64_SFLOAT, "dvec3", {0.1, 1e300, -0.3}), ElementsAre(0.1, 1e300, -0.3));
    EXPECT_THAT(fetch<uint64_t>(VK_FORMAT_R64G64B64A64_UINT, "u64vec4", {1, 2, 3, UINT64_MAX}),
                ElementsAre(1, 2, 3, UINT64_MAX));
}

}  // namespace
}  // namespace frisket::test
