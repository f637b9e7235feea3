#include "loader/model/generator.h"

#include <algorithm>

namespace frisket::test {
namespace {

constexpr ModelShader kShaders[] = {
    {.absent = true},
    {},
    {.discards = true},
    {.absent = true},
    {.writesSampleMask = true},
    {.depthExport = DepthExport::Any},
    {},
    {.depthExport = DepthExport::Greater},
    {.exportsReference = true},
    {.depthExport = DepthExport::Less},
    {.discards = true, .stores = true},
    {.discards = true, .writesSampleMask = true, .earlyFragmentTests = true},
    {.discards = true, .depthExport = DepthExport::Any, .exportsReference = true},
    {.exportsReference = true, .earlyFragmentTests = true, .stores = true},
};

enum Shape : uint32_t { Tiny, Small, Thin, Large, RightAngled, Everything, ShapeCount };

constexpr int64_t pixels(int64_t count) { return count * kSubpixelsPerPixel; }

}  // namespace

// Few values, so that they are often equal, and their neighbours, which a block's depth range must tell apart.
float Generator::depth() {
    const uint32_t eighths = below(9);
    const float value = float(eighths) / 8;
    if (!format_.hasDepth() || eighths == 0 || eighths == 8) return value;
    return format_.decode(format_.encode(value) + pick({0, 0, 1, -1}));
}

// Odd sixteenths lie between the depths, so no result hangs on how a bound is rounded.
DepthBounds Generator::depthBounds() {
    const auto bound = [&] { return std::clamp(float(2 * int(below(10)) - 1) / 16, 0.0F, 1.0F); };
    const auto [low, high] = std::minmax({bound(), bound()});
    return {low, high};
}

uint32_t Generator::stencilValue() { return oneIn(8) ? bits() : pick({0, 0, 1, 1, 2, 3, 0x7f, 0x80, 0xfe, 0xff}); }

uint32_t Generator::mask() { return oneIn(2) ? pick({0xffU, ~0U}) : pick({0U, 1U, 3U, 0x0fU, 0xf0U, bits()}); }

VkStencilOpState Generator::stencilFace() {
    const auto op = [&] { return oneIn(3) ? VK_STENCIL_OP_KEEP : VkStencilOp(below(8)); };
    const VkCompareOp compareOp = oneIn(4) ? VK_COMPARE_OP_ALWAYS : VkCompareOp(below(8));
    VkStencilOpState face{op(), op(), op(), compareOp, mask(), mask(), stencilValue()};
    // The states in which a driver may reject early.
    if (oneIn(3)) face.failOp = face.depthFailOp = VK_STENCIL_OP_KEEP;
    return face;
}

Material Generator::material(size_t kind) {
    const VkStencilOpState front = stencilFace();
    Draw draw{front.failOp,      front.passOp,    front.depthFailOp, front.compareOp,
              front.compareMask, front.writeMask, front.reference};
    if (oneIn(2)) draw.back = stencilFace();
    draw.stencilTest = !oneIn(8);
    draw.depthTest = !oneIn(5);
    draw.depthWrite = !oneIn(3);
    draw.depthCompareOp = VkCompareOp(oneIn(12) ? 0 : 1 + below(7));
    if (oneIn(5) && gpu().features.depthBounds) draw.depthBounds = depthBounds();
    draw.dynamicDepthStencil = !oneIn(3);
    if (oneIn(6)) draw.cullMode = pick({VK_CULL_MODE_FRONT_BIT, VK_CULL_MODE_BACK_BIT});
    if (oneIn(6)) draw.frontFace = VK_FRONT_FACE_CLOCKWISE;
    if (oneIn(8)) draw.sampleMask = bits();
    if (oneIn(4)) {
        draw.blend = {VK_TRUE,
                      VK_BLEND_FACTOR_ONE,
                      VK_BLEND_FACTOR_ONE,
                      VK_BLEND_OP_SUBTRACT,
                      VK_BLEND_FACTOR_ONE,
                      VK_BLEND_FACTOR_ONE,
                      VK_BLEND_OP_SUBTRACT,
                      kAllComponents};
    }
    draw.viewport = kExactViewport;
    const ModelShader& shader = kShaders[kind % std::size(kShaders)];
    draw.fragmentShader = shader.glsl();
    return {draw, shader};
}

void Generator::vary(Material& material) {
    auto& [draw, shader] = material;
    shader.seed = bits();
    shader.cellSizeLog2 = pick({0, 0, 1, 3, 6});
    for (float& value : shader.depths) value = depth();
    draw.pushConstants = shader.pushConstants();
    if (!draw.dynamicDepthStencil) return;
    draw.reference = stencilValue();
    if (oneIn(3)) draw.compareMask = mask();
    if (oneIn(3)) draw.writeMask = mask();
    if (draw.back) draw.back->reference = stencilValue();
    if (draw.depthBounds) draw.depthBounds = depthBounds();
}

Point Generator::point() {
    const Point anywhere{between(pixels(-20), pixels(extent_.width + 20)),
                         between(pixels(-20), pixels(extent_.height + 20))};
    return pointNear(anywhere, 0);
}

// Corners on the grid of samples, pixels or blocks put edges exactly through samples.
Point Generator::pointNear(Point center, int64_t radiusSubpixels) {
    const int64_t grid = pick<int64_t>({1, 1, pixels(1) / 8, pixels(1) / 2, radiusSubpixels == 0 ? pixels(8) : 1});
    const auto moved = [&](int64_t value) {
        return (value + between(-radiusSubpixels, radiusSubpixels)) / grid * grid;
    };
    return {moved(center.xSubpixels), moved(center.ySubpixels)};
}

Corners Generator::corners(uint32_t shape) {
    const Point a = point();
    const Point b = point();
    switch (shape) {
        case Tiny: return {a, pointNear(a, pixels(2)), pointNear(a, pixels(2))};
        case Small: return {a, pointNear(a, pixels(14)), pointNear(a, pixels(14))};
        case Thin: return {a, b, pointNear(b, pixels(1))};
        case Large: return {a, pointNear(b, pixels(100)), point()};
        case RightAngled: return {a, b, {a.xSubpixels, b.ySubpixels}};
        default: return {{{pixels(-64), pixels(-64)}, {pixels(-64), pixels(700)}, {pixels(700), pixels(-64)}}};
    }
}

std::vector<Triangle> Generator::triangles() {
    const uint32_t shape = below(ShapeCount);
    std::vector<Triangle> triangles(1 + below(shape <= Small ? 80 : shape == Thin ? 8 : 3));
    const Triangle* previous = nullptr;
    for (Triangle& triangle : triangles) {
        triangle = {corners(shape), depth(), std::bit_cast<Rgba8>(bits())};
        // Overlapping triangles of one draw can meet in one vector of fragments, and must still act in order.
        if (previous && oneIn(4)) triangle.corners = previous->corners;
        if (oneIn(2)) std::swap(triangle.corners[0], triangle.corners[1]);
        previous = &triangle;
    }
    return triangles;
}

VkRect2D Generator::rectangleIn(const VkRect2D& area) {
    const int64_t grid = pick({1, 8, 64});
    const auto interval = [&](int64_t first, int64_t size) {
        const auto edge = [&] {
            return std::clamp(between(0, first + size + grid) / grid * grid, first, first + size);
        };
        const auto [low, high] = std::minmax({edge(), edge()});
        return low < high ? std::pair(int32_t(low), uint32_t(high - low)) : std::pair(int32_t(first), uint32_t(size));
    };
    const auto [x, width] = interval(area.offset.x, area.extent.width);
    const auto [y, height] = interval(area.offset.y, area.extent.height);
    return {{x, y}, {width, height}};
}

ClearValues Generator::clearValues() { return {depth(), stencilValue(), {float(below(2)), 0, float(below(2)), 1}}; }

}  // namespace frisket::test
