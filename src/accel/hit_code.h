// Generates the code that reads what a hit's instance and primitive hold, for ray queries and ray pipelines alike.
#pragma once

#include <functional>

#include "accel/ray_packet.h"
#include "jit/builder/value.h"

namespace frisket::accel {

class HitCode {
public:
    // Gives the 32 bits of a row of the RayPacket, or of the Hit, as unsigned integers.
    using Rows = std::function<jit::Value(uint32_t row)>;

    // Lanes outside the mask or without a hit touch no memory, and read zeros.
    HitCode(Rows ray, Rows hit, jit::Mask mask) : ray_(std::move(ray)), hit_(std::move(hit)), mask_(mask) {}

    jit::U32s instanceIndex() const;
    jit::U32s customIndex() const;
    jit::U32s recordOffset() const;
    // The 12 elements of a matrix are counted column by column.
    jit::F32s objectToWorld(uint32_t element) const;
    jit::F32s worldToObject(uint32_t element) const;
    jit::F32s objectOrigin(uint32_t axis) const;
    jit::F32s objectDirection(uint32_t axis) const;
    // The 9 coordinates of a triangle, corner by corner.
    jit::F32s cornerCoordinate(uint32_t element) const;

private:
    jit::Mask hasHit() const;
    jit::Value instanceField(jit::Type type, size_t offsetBytes) const;
    jit::F32s intoObject(uint32_t firstRow, uint32_t axis) const;

    Rows ray_;
    Rows hit_;
    jit::Mask mask_;
};

}  // namespace frisket::accel
