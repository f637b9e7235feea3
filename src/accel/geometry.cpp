#include "accel/geometry.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "base/float_bits.h"
#include "format/format_info.h"

namespace frisket::accel {
namespace {

float readChannel(const std::byte* vertex, const ChannelInfo& channel) {
    if (channel.bits == 0) return 0;
    const uint32_t shift = channel.shiftBits % 8;
    uint64_t bits = 0;
    std::memcpy(&bits, vertex + channel.shiftBits / 8, divideRoundingUp(shift + channel.bits, 8));
    if (channel.numeric == Numeric::Sfloat) return static_cast<float>(decodeFloat(bits, channel.bits));
    const uint64_t range = uint64_t{1} << channel.bits;
    const uint64_t number = bits >> shift & (range - 1);
    if (channel.numeric == Numeric::Unorm) return static_cast<float>(number) / static_cast<float>(range - 1);
    const auto signedNumber = static_cast<int64_t>(number < range / 2 ? number : number - range);
    const uint64_t one = range / 2 - 1;
    return std::max(static_cast<float>(signedNumber) / static_cast<float>(one), -1.0F);
}

Point readVertex(const std::byte* vertex, VkFormat format) {
    if (format == VK_FORMAT_R32G32B32_SFLOAT || format == VK_FORMAT_R32G32B32A32_SFLOAT)
        return loadUnaligned<Point>(vertex);
    const FormatInfo& info = formatInfo(format);
    return {readChannel(vertex, info.channels[0]), readChannel(vertex, info.channels[1]),
            readChannel(vertex, info.channels[2])};
}

// "Acceleration Structure Build Ranges": with indices the offset counts in them, and otherwise in the vertices.
const std::byte* findVertex(const Geometry& geometry, uint64_t corner) {
    const VkAccelerationStructureBuildRangeInfoKHR& range = geometry.range;
    if (geometry.indexBytes == 0)
        return geometry.data + range.primitiveOffset + (range.firstVertex + corner) * geometry.strideBytes;
    const std::byte* at = geometry.indices + range.primitiveOffset + corner * geometry.indexBytes;
    const uint32_t index = geometry.indexBytes == 2 ? loadUnaligned<uint16_t>(at) : loadUnaligned<uint32_t>(at);
    return geometry.data + (range.firstVertex + index) * geometry.strideBytes;
}

Point transformPoint(const Transform& matrix, const Point& point) {
    Point result;
    for (size_t axis = 0; axis < 3; ++axis) {
        const std::array<float, 4>& row = matrix[axis];
        result[axis] = row[0] * point[0] + row[1] * point[1] + row[2] * point[2] + row[3];
    }
    return result;
}

// Whether the corners differ in at most one coordinate.
bool liesAlongAnAxis(const std::array<Point, 3>& corners) {
    int equalCount = 0;
    for (size_t axis = 0; axis < 3; ++axis)
        equalCount += corners[0][axis] == corners[1][axis] && corners[1][axis] == corners[2][axis] ? 1 : 0;
    return equalCount >= 2;
}

// By cofactors, in doubles. A singular matrix gives infinities or NaNs, and rays with those hit nothing.
Transform invert(const Transform& matrix) {
    const auto at = [&](size_t row, size_t column) { return double{matrix[row % 3][column % 3]}; };
    const auto cofactor = [&](size_t row, size_t column) {
        return at(row + 1, column + 1) * at(row + 2, column + 2) - at(row + 1, column + 2) * at(row + 2, column + 1);
    };
    const double determinant = at(0, 0) * cofactor(0, 0) + at(0, 1) * cofactor(0, 1) + at(0, 2) * cofactor(0, 2);
    Transform inverse;
    for (size_t row = 0; row < 3; ++row) {
        double translation = 0;
        for (size_t column = 0; column < 3; ++column) {
            const double element = cofactor(column, row) / determinant;
            inverse[row][column] = static_cast<float>(element);
            translation -= element * matrix[column][3];
        }
        inverse[row][3] = static_cast<float>(translation);
    }
    return inverse;
}

}  // namespace

bool readPrimitive(ItemKind kind, std::span<const Geometry> geometries, uint32_t geometryIndex, uint32_t index,
                   Primitive& primitive) {
    const Geometry& geometry = geometries[geometryIndex];
    primitive.primitiveIndex = index;
    primitive.geometryAndOpacity = geometryIndex | (geometry.isOpaque ? Primitive::kOpaqueBit : 0);
    if (kind == ItemKind::Boxes) {
        const std::byte* box = geometry.data + geometry.range.primitiveOffset + index * geometry.strideBytes;
        primitive.corners = {loadUnaligned<Point>(box), loadUnaligned<Point>(box + sizeof(Point)), Point{}};
        return !std::isnan(primitive.corners[0][0]);
    }
    std::array<Point, 3>& corners = primitive.corners;
    bool isActive = true;
    for (uint32_t corner = 0; corner < 3; ++corner) {
        corners[corner] = readVertex(findVertex(geometry, uint64_t{index} * 3 + corner), geometry.vertexFormat);
        isActive &= !std::isnan(corners[corner][0]);
    }
    // "Degenerate Primitives and Instances": no ray may hit such a triangle. Rounding in the triangle test would open
    // three corners on a line into a sliver, but two equal corners stay equal.
    if (liesAlongAnAxis(corners)) corners[2] = corners[1];
    if (geometry.transform != nullptr) {
        const auto transform = loadUnaligned<Transform>(geometry.transform + geometry.range.transformOffset);
        for (Point& corner : corners) corner = transformPoint(transform, corner);
    }
    return isActive;
}

bool readInstance(const Geometry& geometry, uint32_t index, Instance& instance) {
    // VkAccelerationStructureInstanceKHR, without its bit fields.
    struct Source {
        Transform transform;
        uint32_t customIndexAndMask;
        uint32_t recordOffsetAndFlags;
        uint64_t reference;
    };
    static_assert(sizeof(Source) == sizeof(VkAccelerationStructureInstanceKHR));
    const std::byte* entry = geometry.data + geometry.range.primitiveOffset + index * geometry.strideBytes;
    const auto source = loadUnaligned<Source>(geometry.holdsPointers ? loadUnaligned<const std::byte*>(entry) : entry);
    instance.objectToWorld = source.transform;
    instance.worldToObject = invert(source.transform);
    instance.reference = source.reference;
    instance.structure =
        geometry.locate ? geometry.locate(source.reference) : reinterpret_cast<const std::byte*>(source.reference);
    instance.customIndexAndMask = source.customIndexAndMask;
    instance.recordOffsetAndFlags = source.recordOffsetAndFlags;
    instance.instanceIndex = index;
    return source.reference != 0;
}

Box boundsOf(ItemKind kind, const Primitive& primitive) {
    Box box;
    for (size_t corner = 0; corner < (kind == ItemKind::Boxes ? 2 : 3); ++corner)
        box.add(toFloat4(primitive.corners[corner]));
    return box.tamed();
}

// An instance of an empty structure is a point at its origin, as "Degenerate Primitives and Instances" suggests.
Box boundsOf(const Instance& instance) {
    // The ray is rounded on its way into the instance, and so are these sums.
    constexpr float kRoundingMargin = 0x1p-20F;
    const auto column = [&](size_t index) {
        const Transform& matrix = instance.objectToWorld;
        return Float4{matrix[0][index], matrix[1][index], matrix[2][index], 0};
    };
    Box box{column(3), column(3)};
    const Structure bottom(instance.structure);
    if (!bottom.hasItems()) return box.tamed();
    Float4 largest = magnitude(column(3));
    for (size_t axis = 0; axis < 3; ++axis) {
        const Float4 a = column(axis) * bottom.header().bounds[0][axis];
        const Float4 b = column(axis) * bottom.header().bounds[1][axis];
        box = {box.min + lower(a, b), box.max + higher(a, b)};
        largest += higher(magnitude(a), magnitude(b));
    }
    return Box{box.min - largest * kRoundingMargin, box.max + largest * kRoundingMargin}.tamed();
}

}  // namespace frisket::accel
