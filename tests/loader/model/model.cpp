#include "loader/model/model.h"

#include <algorithm>

namespace frisket::test {
namespace {

bool holds(uint32_t reference, VkCompareOp op, uint32_t test) {
    switch (op) {
        case VK_COMPARE_OP_NEVER: return false;
        case VK_COMPARE_OP_LESS: return reference < test;
        case VK_COMPARE_OP_EQUAL: return reference == test;
        case VK_COMPARE_OP_LESS_OR_EQUAL: return reference <= test;
        case VK_COMPARE_OP_GREATER: return reference > test;
        case VK_COMPARE_OP_NOT_EQUAL: return reference != test;
        case VK_COMPARE_OP_GREATER_OR_EQUAL: return reference >= test;
        default: return true;
    }
}

uint32_t generate(VkStencilOp op, uint32_t stored, uint32_t reference) {
    switch (op) {
        case VK_STENCIL_OP_ZERO: return 0;
        case VK_STENCIL_OP_REPLACE: return reference;
        case VK_STENCIL_OP_INCREMENT_AND_CLAMP: return stored == 255 ? 255 : stored + 1;
        case VK_STENCIL_OP_DECREMENT_AND_CLAMP: return stored == 0 ? 0 : stored - 1;
        case VK_STENCIL_OP_INVERT: return 255 - stored;
        case VK_STENCIL_OP_INCREMENT_AND_WRAP: return stored == 255 ? 0 : stored + 1;
        case VK_STENCIL_OP_DECREMENT_AND_WRAP: return stored == 0 ? 255 : stored - 1;
        default: return stored;
    }
}

struct PixelSpan {
    int64_t first;
    int64_t end;
};

// The columns or rows of the scissor in which a triangle may have samples.
PixelSpan span(const Corners& corners, int64_t Point::* axis, int64_t offset, int64_t size) {
    const auto [low, high] = std::minmax({corners[0].*axis, corners[1].*axis, corners[2].*axis});
    return {std::max(low / kSubpixelsPerPixel, offset), std::min(high / kSubpixelsPerPixel + 1, offset + size)};
}

}  // namespace

Vertices exactVertices(const std::vector<Triangle>& triangles) {
    const auto normalized = [](int64_t subpixels) {
        return 2 * (float(subpixels) / kSubpixelsPerPixel - kExactViewport.x) / kExactViewport.width - 1;
    };
    Vertices vertices;
    for (const Triangle& triangle : triangles) {
        Vec4 color;
        std::ranges::transform(triangle.color, color.begin(), [](uint8_t value) { return float(value) / 255; });
        for (const Point& corner : triangle.corners) {
            const Vec4 position{normalized(corner.xSubpixels), normalized(corner.ySubpixels), triangle.depth, 1};
            vertices.push_back({position, color});
        }
    }
    return vertices;
}

namespace {

// The one blend that is modelled: it is exact, and its result depends on the order of fragments.
Rgba8 lessStored(Rgba8 stored, Rgba8 source) {
    for (size_t i = 0; i < source.size(); ++i) source[i] = std::max(source[i] - stored[i], 0);
    return source;
}

}  // namespace

Model::Model(const TargetInfo& info) : info_(info), format_(depthStencilFormat(info.format)) {
    const size_t sampleCount = indexOf(0, info.height);
    depthCodes.resize(sampleCount);
    stencil.resize(sampleCount);
    color.resize(sampleCount);
    clear(~0U, {info.depth, info.stencil, info.color}, {{0, 0}, {info.width, info.height}});
}

void Model::clear(VkImageAspectFlags aspects, const ClearValues& values, const VkRect2D& area) {
    for (int64_t y = area.offset.y; y < area.offset.y + int64_t{area.extent.height}; ++y) {
        const size_t first = indexOf(area.offset.x, y);
        const size_t count = size_t{area.extent.width} * info_.samples;
        if (aspects & VK_IMAGE_ASPECT_DEPTH_BIT) std::fill_n(&depthCodes[first], count, format_.encode(values.depth));
        if (aspects & VK_IMAGE_ASPECT_STENCIL_BIT) std::fill_n(&stencil[first], count, uint8_t(values.stencil));
        if (aspects & VK_IMAGE_ASPECT_COLOR_BIT) std::fill_n(&color[first], count, toRgba8(values.color));
    }
}

uint64_t Model::draw(const Draw& draw, const ModelShader& shader, const std::vector<Triangle>& triangles) {
    uint64_t counted = 0;
    for (const Triangle& triangle : triangles) counted += drawTriangle(draw, shader, triangle);
    return counted;
}

uint64_t Model::drawTriangle(const Draw& draw, const ModelShader& shader, const Triangle& triangle) {
    const bool front = (doubledArea(triangle.corners) > 0) == (draw.frontFace == VK_FRONT_FACE_COUNTER_CLOCKWISE);
    if (draw.cullMode & (front ? VK_CULL_MODE_FRONT_BIT : VK_CULL_MODE_BACK_BIT)) return 0;
    const VkRect2D scissor = draw.scissor.value_or(VkRect2D{{0, 0}, {info_.width, info_.height}});
    const PixelSpan columns = span(triangle.corners, &Point::xSubpixels, scissor.offset.x, scissor.extent.width);
    const PixelSpan rows = span(triangle.corners, &Point::ySubpixels, scissor.offset.y, scissor.extent.height);
    uint64_t counted = 0;
    for (int64_t y = rows.first; y < rows.end; ++y) {
        for (int64_t x = columns.first; x < columns.end; ++x) {
            const FragmentEffects effects = shader.run(uint32_t(x), uint32_t(y), triangle.depth);
            const FragmentEffects beforeTests = shader.earlyFragmentTests ? FragmentEffects{} : effects;
            VkStencilOpState face = front ? draw.frontState() : draw.backState();
            face.reference = beforeTests.reference.value_or(face.reference);
            for (uint32_t sample = 0; sample < info_.samples; ++sample) {
                const auto keeps = [&](const FragmentEffects& fragment) {
                    return !fragment.discarded && ((fragment.sampleMask & draw.sampleMask) >> sample & 1) != 0;
                };
                const size_t index = indexOf(x, y) + sample;
                if (!keeps({}) || !covers(triangle.corners, samplePosition(x, y, sample, info_.samples))) continue;
                SampleFate fate{.index = index,
                                .front = front,
                                .reference = uint8_t(face.reference),
                                .depthCode = format_.encode(beforeTests.depth.value_or(triangle.depth)),
                                .stencilBefore = stencil[index],
                                .depthCodeBefore = depthCodes[index]};
                if (keeps(beforeTests)) fate.outcome = testSample(fate, draw, face);
                if (watch) watch(fate);
                if (fate.outcome != SampleFate::Passed) continue;
                ++counted;
                if (!shader.absent && keeps(effects))
                    color[index] = draw.blend.blendEnable ? lessStored(color[index], triangle.color) : triangle.color;
            }
        }
    }
    return counted;
}

SampleFate::Outcome Model::testSample(SampleFate& fate, const Draw& draw, const VkStencilOpState& face) {
    const size_t index = fate.index;
    if (format_.hasDepth() && draw.depthBounds) {
        const float stored = format_.decode(depthCodes[index]);
        if (stored < draw.depthBounds->min || stored > draw.depthBounds->max) return SampleFate::FailedBounds;
    }
    const bool testsStencil = format_.hasStencil && draw.stencilTest;
    const bool testsDepth = format_.hasDepth() && draw.depthTest;
    const uint32_t compareMask = face.compareMask & 0xff;
    const bool stencilPasses =
        !testsStencil || holds(face.reference & compareMask, face.compareOp, stencil[index] & compareMask);
    const bool depthPasses = !testsDepth || holds(fate.depthCode, draw.depthCompareOp, depthCodes[index]);
    if (testsStencil) {
        fate.op = !stencilPasses ? face.failOp : !depthPasses ? face.depthFailOp : face.passOp;
        const uint32_t generated = generate(fate.op, stencil[index], face.reference);
        stencil[index] = uint8_t((stencil[index] & ~face.writeMask) | (generated & face.writeMask));
    }
    if (!stencilPasses) return SampleFate::FailedStencil;
    if (!depthPasses) return SampleFate::FailedDepth;
    if (testsDepth && draw.depthWrite) depthCodes[index] = fate.depthCode;
    return SampleFate::Passed;
}

}  // namespace frisket::test
