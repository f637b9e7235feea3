// Where a shader meets the routine that it is part of: the routine supplies the inputs and takes the outputs.
//
// One invocation runs in each lane. Fragment lanes are 2x2 quads: lane = quad * 4 + y * 2 + x. Any value may be a
// scalar, which says that all lanes have it; supply scalars wherever that is so, because the code that depends on them
// shrinks.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "jit/builder/value.h"
#include "shader/description/resources.h"
#include "shader/program/program.h"

namespace frisket {

namespace ir {
struct LanePattern;
}

// Where InterpolateAt* wants an input.
struct InterpolationPoint {
    enum class Kind : uint8_t { Centroid, Sample, Offset };
    Kind kind = Kind::Centroid;
    jit::Value sample;   // A 32-bit integer, for Kind::Sample.
    jit::Value offsetX;  // Floats, in pixels from the pixel's centre, for Kind::Offset.
    jit::Value offsetY;
};

// Every word and built-in that the reflection lists as an output, and no other. All have the routine's lane count.
struct ShaderOutputs {
    struct Word {
        InterfaceSlot slot;
        jit::Value value;  // A 32-bit float or integer, as slot.isFloat says.
    };
    struct BuiltIn {
        spv::BuiltIn builtIn;
        uint32_t element;
        jit::Value value;
    };

    std::vector<Word> words;  // In the order of Reflection::outputs.
    std::vector<BuiltIn> builtIns;
    jit::Value live;  // The mask of lanes that began as no helper and were not discarded.

    std::optional<jit::Value> word(uint32_t location, uint32_t component, uint32_t index = 0) const;
    // `element` counts the components of a vector or the elements of an array.
    std::optional<jit::Value> builtIn(spv::BuiltIn builtIn, uint32_t element = 0) const;
    std::optional<jit::Value> named(WordName name) const;
};

// An instruction by which a ray shader reaches the rest of its pipeline.
struct RayCall {
    spv::Op opcode;
    std::vector<jit::Value> words;  // The operands but the payload, and after those of a report the hit attributes.
    jit::Value mask;
    jit::Value payload;  // A pointer, if the instruction has one.
    uint32_t payloadBytes = 0;
};

// The shader calls these while it is emitted. Each kind of routine overrides what its stage has; the rest throw.
class ShaderIo {
public:
    virtual ~ShaderIo() = default;

    // One component or element of a built-in input: 32 bits of either kind, or a bool. Called once for each, before
    // the shader's first instruction. The shader makes HelperInvocation, DeviceIndex, SubgroupSize,
    // SubgroupLocalInvocationId and the subgroup masks itself.
    virtual jit::Value builtIn(spv::BuiltIn builtIn, uint32_t element) = 0;
    // For an integer built-in that changes by fixed steps from lane to lane, so that the addresses which follow from it
    // become plain loads and stores. If the pattern isScalar, builtIn gives lane 0's value.
    virtual ir::LanePattern lanePattern(spv::BuiltIn builtIn, uint32_t element) const;

    // One word of input: 32 bits of either kind. Called once for each, before the shader's first instruction.
    virtual jit::Value input(const InterfaceSlot& slot);

    // The next two are called where the instruction stands, possibly inside a branch or loop: what they emit must
    // not be remembered for later calls.
    virtual jit::Value interpolate(const InterfaceSlot& slot, const InterpolationPoint& point);
    // Four 32-bit channels of either kind. `sample` is absent unless the shader names one.
    // `isInteger` is of the image's sampled type: it tells stencil from depth.
    virtual std::array<jit::Value, 4> inputAttachment(uint32_t index, bool isInteger, std::optional<jit::Value> sample);

    // An element of a per-vertex input array, and the ends of a geometry shader's vertices and primitives.
    virtual jit::Value vertexInput(const InterfaceSlot& slot, jit::Value vertex);
    virtual jit::Value vertexBuiltIn(spv::BuiltIn builtIn, uint32_t element, jit::Value vertex);
    virtual void emitVertex(const ShaderOutputs& outputs, jit::Value mask, uint32_t stream);
    virtual void endPrimitive(jit::Value mask, uint32_t stream);

    // Ray shaders: a device address, and two pointers to rows of all lanes. Hit attributes are inputs.
    virtual jit::Value shaderRecord();
    virtual jit::Value incomingPayload();
    virtual jit::Value rayTmaxRow();
    // Gives the results of ir::Op::RayCall.
    virtual std::vector<jit::Value> rayCall(const RayCall& call);
    // Where a mesh shader finds what its task shader left for it.
    virtual jit::Value taskPayload();
};

struct ShaderInvocation {
    const ShaderProgram& program;
    const ResourceLayout& layout;
    ShaderIo& io;
    jit::Value resources;  // A pointer to Resources.
    // The lanes that run, helpers included: at least one. Its lane count is the shader's. A constant mask of all lanes
    // gives the best code, and is right whenever the spare lanes have valid inputs and are named in `helpers`.
    jit::Value mask;
    std::optional<jit::Value> helpers;  // The lanes of `mask` that must have no side effects.
};

}  // namespace frisket
