// How the invocations of a workgroup are dealt to vectors and lanes.
//
// A vector holds a box of invocations whose sides are powers of two. Each coordinate then changes by fixed steps from
// lane to lane, and so do the addresses that follow from it. With 8 lanes, a workgroup of 12x4 is cut into boxes of
// 4x2:
//
//     0 1 2 3  0 1 2 3  0 1 2 3
//     4 5 6 7  4 5 6 7  4 5 6 7
//     0 1 2 3  0 1 2 3  0 1 2 3
//     4 5 6 7  4 5 6 7  4 5 6 7
//
// Boxes may stick out of the workgroup; those lanes are masked off. Subgroups and derivatives show a shader which
// invocations share a vector. If it has those, or if boxes would waste many lanes, the invocations fill one vector
// after another instead, in the order of LocalInvocationIndex unless they form quads.
//
// Workgroups of a compute shader that are smaller than a vector share one with their neighbours along x, if nothing in
// the shader could tell. With 8 lanes, two workgroups of 2x2 have these:
//
//     0 1  2 3
//     4 5  6 7
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "jit/builder/value.h"
#include "shader/ir/lane_pattern.h"

namespace frisket {

class ShaderProgram;

uint32_t countInvocations(const ShaderProgram& program);  // of one workgroup

class WorkgroupShape {
public:
    using Extent = std::array<uint32_t, 3>;

    explicit WorkgroupShape(const ShaderProgram& program);

    const Extent& size() const { return size_; }
    uint32_t invocations() const { return size_[0] * size_[1] * size_[2]; }
    uint32_t lanes() const { return lanes_; }
    uint32_t vectors() const;
    uint32_t workgroupsInAVector() const { return workgroupsInAVector_; }
    // How many workgroups along x a lane is from lane 0.
    ir::LanePattern workgroupPattern() const { return ir::LanePattern::counting(workgroupsInAVector_, size_[0]); }

    // For the vector with this number. Each value is lane 0's if its pattern isScalar.
    jit::Mask mask(jit::U32s vector) const;
    jit::Value localId(jit::U32s vector, uint32_t axis) const;
    jit::Value localIndex(jit::U32s vector) const;
    ir::LanePattern localIdPattern(uint32_t axis) const;
    ir::LanePattern localIndexPattern() const;

private:
    std::optional<Extent> findBoxInOrder() const;
    std::optional<Extent> findCheapestBox() const;
    uint32_t countBoxes(const Extent& box) const;
    jit::U32s laneInWorkgroup(jit::U32s vector) const;

    Extent size_;
    uint32_t lanes_;
    // Every four lanes are a 2x2 quad, as in a fragment shader. A workgroup that is four wide has these lanes:
    //
    //     0 1 4 5
    //     2 3 6 7
    bool hasQuads_;
    uint32_t workgroupsInAVector_ = 1;
    std::optional<Extent> box_;
    bool isInOrder_ = false;  // Of LocalInvocationIndex.
};

}  // namespace frisket
