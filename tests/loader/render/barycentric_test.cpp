// Barycentric coordinates, and fragment inputs that are read vertex by vertex.
#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr const char* kVertexShader = R"(
    layout(location = 0) in vec4 position;
    layout(location = 0) out uint index;
    void main() { gl_Position = position; gl_PointSize = 9; index = gl_VertexIndex; })";

// The colour is a GLSL expression.
std::string fragmentShader(const std::string& color) {
    return R"(
        #extension GL_EXT_fragment_shader_barycentric : require
        layout(location = 0) pervertexEXT in uint index[];
        layout(location = 0) out vec4 result;
        void main() { int zero = int(gl_FragCoord.x) >> 10; result = vec4()" +
           color + ", 1); }";
}

constexpr VkPipelineRasterizationProvokingVertexStateCreateInfoEXT kLastProvokes{
    VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT, nullptr,
    VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT};

struct Barycentrics : testing::Test {
    Target target = clearedTarget({.width = 64, .height = 64, .colorFormats = {VK_FORMAT_R32G32B32A32_SFLOAT}});

    // The first three channels of pixel (20, 12).
    std::vector<float> probe(const std::string& color, VkPrimitiveTopology topology, const Vertices& vertices,
                             bool lastProvokes = false) const {
        target.render({.clear = VK_IMAGE_ASPECT_COLOR_BIT}, [&](const Pass& pass) {
            pass.draw({.vertexShader = kVertexShader,
                       .fragmentShader = fragmentShader(color),
                       .topology = topology,
                       .rasterizationChain = lastProvokes ? &kLastProvokes : nullptr},
                      vertices);
        });
        const Vec4 texel = target.color<Vec4>()[12 * 64 + 20];
        return {texel[0], texel[1], texel[2]};
    }

    Vertex at(float x, float y, float w) const {
        Vertex vertex = target.at(x, y);
        for (float& coordinate : vertex.position) coordinate *= w;
        return vertex;
    }
};

auto isNear(float a, float b, float c) {
    return ElementsAre(FloatNear(a, 1e-3F), FloatNear(b, 1e-3F), FloatNear(c, 1e-3F));
}

// The pixel's centre has the linear weights 1/2, 1/8 and 3/8. The triangle is so large that it is clipped.
TEST_F(Barycentrics, WeighTheVerticesInTheirOrderWhicheverProvokes) {
    const Vertices triangle{at(16.5F, -11.5F, 1), at(48.5F - 3 * 32768, -11.5F, 2), at(16.5F + 32768, 52.5F, 4)};
    for (const bool lastProvokes : {false, true}) {
        const auto read = [&](const char* color) {
            return probe(color, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, triangle, lastProvokes);
        };
        EXPECT_THAT(read("gl_BaryCoordNoPerspEXT"), isNear(0.5F, 0.125F, 0.375F));
        EXPECT_THAT(read("gl_BaryCoordEXT"), isNear(16.0F / 21, 2.0F / 21, 3.0F / 21));
    }
}

// The tables of "Barycentric Interpolation". The pixel lies in the second triangle.
TEST_F(Barycentrics, VerticesAreNumberedAsTheTopologySays) {
    constexpr const char* kIndices = "index[0], index[zero + 1], index[2]";
    const Vertices strip{at(0, 0, 1), at(8, 0, 1), at(0, 64, 1), at(64, 0, 1)};
    EXPECT_THAT(probe(kIndices, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, strip), ElementsAre(1, 3, 2));
    EXPECT_THAT(probe(kIndices, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, strip, true), ElementsAre(2, 1, 3));
    EXPECT_THAT(probe(kIndices, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, strip), ElementsAre(2, 3, 0));
    EXPECT_THAT(probe(kIndices, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, strip, true), ElementsAre(0, 2, 3));
    const Vertices line{at(4.5F, 12.5F, 1), at(68.5F, 12.5F, 1)};
    EXPECT_THAT(probe(kIndices, VK_PRIMITIVE_TOPOLOGY_LINE_LIST, line), ElementsAre(0, 1, 1));
    EXPECT_THAT(probe("gl_BaryCoordEXT", VK_PRIMITIVE_TOPOLOGY_LINE_LIST, line, true), isNear(0.75F, 0.25F, 0));
    const Vertices points{at(50, 50, 1), at(22, 14, 1)};
    EXPECT_THAT(probe(kIndices, VK_PRIMITIVE_TOPOLOGY_POINT_LIST, points), ElementsAre(1, 1, 1));
    EXPECT_THAT(probe("gl_BaryCoordEXT", VK_PRIMITIVE_TOPOLOGY_POINT_LIST, points), ElementsAre(1, 0, 0));
}

}  // namespace
}  // namespace frisket::test
