// What the code for one instruction sees: its operands' values and types, the execution mask, and a place for results.
//
// A value is a flat list of components, and a component is a jit::Value: a bool, an integer or a float of the SPIR-V
// type's width. It is a scalar when all lanes have the same value, and has lanes() lanes otherwise. Results may mix the
// two freely; scalar operands should give a scalar result. Lanes outside the mask hold garbage and must not trap.
//
// An image or a sampler is one component, a pointer to its descriptor; a sampled image is two, image then sampler.
// Image instructions always see scalar pointers: where descriptors differ between lanes, the instruction is emitted
// inside a loop over the distinct ones, with mask() narrowed to their lanes and the other operands whole.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "jit/value.h"
#include "shader/instruction.h"
#include "shader/resources.h"

namespace frisket {

using Components = std::vector<jit::Value>;

// The jit type of a SPIR-V scalar, or of the scalar in a vector or matrix.
jit::Type componentType(const ShaderType& type, uint32_t lanes = 1);

class Emitter {
public:
    virtual ~Emitter() = default;

    // These throw for an ID that names no value.
    virtual const Components& value(Id id) = 0;
    virtual const ShaderType& typeOf(Id id) const = 0;
    // The bits of a component of a constant, zero-extended, or nothing when `id` is not a constant.
    virtual std::optional<uint64_t> constant(Id id, uint32_t component = 0) const = 0;
    virtual std::optional<uint32_t> decoration(Id id, spv::Decoration decoration) const = 0;
    // Whether the entry point has a float control, such as RoundingModeRTZ, for floats of this width.
    virtual bool hasFloatMode(spv::ExecutionMode mode, uint32_t bits) const = 0;

    // Gives the instruction's result. Throws unless the count and the widths are those of its type; an integer where
    // the type has a float of the same width, or the reverse, is reinterpreted.
    virtual void define(const Instruction& instruction, Components components) = 0;

    virtual uint32_t lanes() const = 0;
    // The lanes that execute the instruction, helpers included. At least one does at an image or subgroup instruction.
    virtual jit::Value mask() = 0;
    // The lanes of mask() that may store and run atomics: no helpers.
    virtual jit::Value storeMask() = 0;

    virtual VkShaderStageFlagBits stage() const = 0;
    virtual const ResourceLayout& layout() const = 0;

    const Components& operand(const Instruction& instruction, size_t index) {
        return value(instruction.operand(index));
    }
    const ShaderType& operandType(const Instruction& instruction, size_t index) const {
        return typeOf(instruction.operand(index));
    }
};

// Each returns false, having emitted nothing, for an instruction that is not of its family.

// Arithmetic, conversions, OpBitcast between numbers, bit and relational instructions, matrices, dot products,
// derivatives, subgroup operations and GLSL.std.450. Not composites, OpSelect, OpCopy*, pointers or InterpolateAt*.
// Modf and Frexp arrive as ModfStruct and FrexpStruct.
bool emitValueInstruction(Emitter& emitter, const Instruction& instruction);

// Sampling, gathers, fetches, reads, writes and queries. Not OpSampledImage, OpImage, OpImageTexelPointer or the read
// of a subpass input.
bool emitImageInstruction(Emitter& emitter, const Instruction& instruction);

// The target of OpImageTexelPointer: a pointer for each lane, and the mask of lanes whose texel exists.
struct TexelPointers {
    jit::Value pointers;
    jit::Value inBounds;
};
TexelPointers emitTexelPointers(Emitter& emitter, const ShaderType& imageType, jit::Value imageDescriptor,
                                const Components& coordinate, jit::Value sample);

}  // namespace frisket
