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

#include "jit/builder/value.h"
#include "shader/spirv/instruction.h"

namespace frisket {

struct Module;
namespace ir {
struct Body;
struct Node;
}  // namespace ir

using Components = std::vector<jit::Value>;

// The jit type of a SPIR-V scalar, or of the scalar in a vector or matrix.
jit::Type componentType(const ShaderType& type);

// `value` as `type`, which it may differ from in kind but not in width. Throws otherwise.
jit::Value reinterpretAs(jit::Value value, jit::Type type);

class Emitter {
public:
    // The shader that the instruction is part of.
    struct Shader {
        const Module& module;
        const ir::Body& body;
        uint32_t lanes;
        uint32_t subgroupSize;
    };

    // `live` has the lanes that are not helper invocations.
    Emitter(const Shader& shader, const ir::Node& node, jit::Mask mask, jit::Mask live)
        : shader_(shader), node_(node), mask_(mask), live_(live) {}

    // Takes a value for each of the node's inputs, runs the code of its instruction's family, and returns a value for
    // each of its results. The rest of this class is for that code.
    Components emit(const Components& inputs);

    // These throw for an ID that is no operand.
    const Components& value(Id id) const { return operands_[find(id)]; }
    const ShaderType& typeOf(Id id) const;
    // The bits of a scalar constant, zero-extended, or nothing when `id` is not a constant.
    std::optional<uint64_t> constant(Id id) const;

    const Components& operand(const Instruction& instruction, size_t index) const {
        return value(instruction.operand(index));
    }
    const ShaderType& operandType(const Instruction& instruction, size_t index) const {
        return typeOf(instruction.operand(index));
    }

    const Module& module() const { return shader_.module; }
    std::optional<uint32_t> decoration(Id id, spv::Decoration decoration) const;
    // Whether the entry point has a float control, such as RoundingModeRTZ, for floats of this width.
    bool hasFloatMode(spv::ExecutionMode mode, uint32_t bits) const;

    // Gives the instruction's result. The count and the widths must be those of its type; an integer where the type has
    // a float of the same width, or the reverse, is reinterpreted.
    void define(Components components) { results_ = std::move(components); }

    // Whether anything reads this component of the result.
    bool isResultUsed(uint32_t index) const;

    uint32_t lanes() const { return shader_.lanes; }
    // If the shader has a subgroup operation, lanes() is a multiple of this.
    uint32_t subgroupSize() const { return shader_.subgroupSize; }
    // The lanes that execute the instruction, helpers included. It can be empty, but not at an image
    // instruction or at one that has ir::Traits.
    jit::Value mask() const { return mask_; }
    // The lanes of mask() that may store and run atomics: no helpers.
    jit::Value storeMask() const;

private:
    size_t find(Id id) const;
    Components emitOnce(const Components& inputs);
    Components emitForEachDescriptor(const Components& inputs);
    jit::Type resultType(uint32_t index) const;

    Shader shader_;
    const ir::Node& node_;
    jit::Mask mask_;
    jit::Mask live_;
    std::vector<Components> operands_;
    Components results_;
};

// These two return false, having emitted nothing, for an instruction that they do not know.

// Offers the instruction of a Value node to each family (families.h).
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
