// What a shader asks of an image.
#pragma once

#include "format/texel_code.h"
#include "jit/builder/value.h"

#include <array>

namespace frisket {

enum class TextureOp : uint8_t {
    Sample,
    Gather,
    QueryLod,  // gives the level that a sample would read, then the level of detail before clamping
    Fetch,     // also the read of a storage image
    Write,
    Address,  // gives the low and the high half of the texel's address, then 1 if the texel exists
};

constexpr bool takesSampler(TextureOp op) {
    return op == TextureOp::Sample || op == TextureOp::Gather || op == TextureOp::QueryLod;
}

// Each is 32 bits: a float, except for offsets, and for the coordinates, layer, level and sample of operations that
// take no sampler. A sample that has neither Lod nor derivatives takes them from the 2x2 quad.
enum class Operand : uint8_t {
    Coordinate = 0,  // three
    Layer = 3,
    Lod,
    Bias,
    MinLod,
    DepthReference,
    Sample,
    Offset,                         // three
    DerivativeX = Offset + 3,       // three
    DerivativeY = DerivativeX + 3,  // three
    Texel = DerivativeY + 3,        // four
    Count = Texel + 4,
};

struct TextureInstruction {
    TextureOp op = TextureOp::Sample;
    uint32_t gatherComponent = 0;
    jit::Mask mask;              // of the lanes that matter, with the shader's lane count
    uint32_t usedResults = 0xf;  // a bit for each; the others may be anything
    // Asks instead whether the texels that it reads are bound. The results are all zero if so. Those of a gather each
    // speak of their own texel.
    bool asksResidency = false;
    std::array<jit::Value, static_cast<size_t>(Operand::Count)> operands;

    unsigned lanes() const { return mask.lanes(); }
    void set(Operand operand, unsigned element, jit::Value value) { operands[index(operand, element)] = value; }
    bool has(Operand operand) const { return operands[index(operand, 0)].isValid(); }
    // An absent operand is zero.
    jit::F32s real(Operand operand, unsigned element = 0) const { return read(operand, element, jit::kF32); }
    jit::I32s integer(Operand operand, unsigned element = 0) const { return read(operand, element, jit::kI32); }

private:
    static size_t index(Operand operand, unsigned element) { return static_cast<size_t>(operand) + element; }
    jit::Value read(Operand operand, unsigned element, jit::Type type) const;
};

// Emits a call of the routine for this instruction and whatever view and sampler the descriptors hold when it runs.
// The four results are 32-bit unsigned bit patterns, and zero for a null descriptor. Texels outside the image read as
// zero and are not written. The call must run under a TextureRoutineTable::Pin.
Color emitTextureCall(const TextureInstruction& instruction, jit::Pointer imageDescriptor,
                      jit::Value samplerDescriptor);

}  // namespace frisket
