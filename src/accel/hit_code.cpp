#include "accel/hit_code.h"

#include "accel/structure.h"
#include "jit/builder/ops.h"

namespace frisket::accel {
namespace {

using jit::Value;

size_t elementOffsetBytes(uint32_t element) { return (element % 3 * 4 + element / 3 % 4) * sizeof(float); }

}  // namespace

jit::Mask HitCode::hasHit() const { return mask_ & (hit_(RAY_ROW(Hit, traits)) != 0); }

Value HitCode::instanceField(jit::Type type, size_t offsetBytes) const {
    const auto half = [&](uint32_t index) {
        return jit::convert(ray_(RAY_ROW(RayPacket, structure) + index), jit::kU64);
    };
    const jit::Pointer instances = jit::bitcast(half(0) | half(1) << 32, jit::kPointer) + sizeof(Header);
    static_assert(uint64_t{kMaxInstances} * sizeof(Instance) <= INT32_MAX);
    const Value offsets = hit_(RAY_ROW(Hit, instanceItem)).asSigned() * sizeof(Instance);
    return jit::gather(type, instances + offsetBytes + offsets, hasHit());
}

jit::U32s HitCode::instanceIndex() const { return instanceField(jit::kU32, offsetof(Instance, instanceIndex)); }

jit::U32s HitCode::customIndex() const {
    return instanceField(jit::kU32, offsetof(Instance, customIndexAndMask)) & Instance::kLow24Bits;
}

jit::U32s HitCode::recordOffset() const {
    return instanceField(jit::kU32, offsetof(Instance, recordOffsetAndFlags)) & Instance::kLow24Bits;
}

jit::F32s HitCode::objectToWorld(uint32_t element) const {
    return instanceField(jit::kF32, offsetof(Instance, objectToWorld) + elementOffsetBytes(element));
}

jit::F32s HitCode::worldToObject(uint32_t element) const {
    return instanceField(jit::kF32, offsetof(Instance, worldToObject) + elementOffsetBytes(element));
}

// In the order of traversal's own sums, so that a shader sees the very ray that was tested.
jit::F32s HitCode::intoObject(uint32_t firstRow, uint32_t axis) const {
    const auto term = [&](uint32_t column) {
        return worldToObject(column * 3 + axis % 3) * jit::bitcast(ray_(firstRow + column), jit::kF32);
    };
    const Value first = term(0), second = term(1);
    return first + second + term(2);
}

jit::F32s HitCode::objectOrigin(uint32_t axis) const {
    const Value turned = intoObject(RAY_ROW(RayPacket, origin), axis);
    return turned + worldToObject(9 + axis % 3);
}

jit::F32s HitCode::objectDirection(uint32_t axis) const { return intoObject(RAY_ROW(RayPacket, direction), axis); }

jit::F32s HitCode::cornerCoordinate(uint32_t element) const {
    const Value structure = instanceField(jit::kU64, offsetof(Instance, structure));
    const Value primitive = structure + jit::convert(hit_(RAY_ROW(Hit, primitiveItem)), jit::kU64) * sizeof(Primitive);
    const size_t offsetBytes = sizeof(Header) + offsetof(Primitive, corners) + element % 9 * sizeof(float);
    return jit::gather(jit::kF32, jit::bitcast(primitive + offsetBytes, jit::kPointer), hasHit());
}

}  // namespace frisket::accel
