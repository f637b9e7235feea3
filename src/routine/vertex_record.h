// The form in which a routine leaves the outputs of its vertices: a list of words, in slots of four.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "jit/builder/value.h"
#include "routine/primitive.h"
#include "shader/program/program.h"

namespace frisket {

struct ShaderOutputs;

// One location of one vertex: an attribute's bytes as they lie in its buffer, or four words of its outputs.
struct alignas(16) VertexSlot {
    std::array<uint32_t, 4> words;
};

// Vertices pass through routines in groups, small enough to stay in the first-level cache. A group has a row for each
// slot, so that a routine stores one slot of all its lanes at once.
constexpr uint32_t kVertexGroup = 64;
using SlotRow = std::array<VertexSlot, kVertexGroup>;

// `record` points to a vertex in the first row of its group.
inline const VertexSlot& slotOf(const VertexSlot* record, size_t slot) { return record[slot * kVertexGroup]; }
inline uint32_t wordOf(const VertexSlot* record, size_t word) { return slotOf(record, word / 4).words[word % 4]; }

struct RecordLayout {
    std::vector<WordName> words;

    // Begins with the slots of a vertex in bin memory.
    static RecordLayout of(const VaryingLayout& varyings);

    uint32_t slotCount() const { return (words.size() + 3) / 4; }
    void append(spv::BuiltIn builtIn, uint32_t elements);
    void endSlot() { words.resize(size_t{slotCount()} * 4); }
    // Where a word is, after appending it if it was missing.
    uint32_t include(WordName name);
    // How far a word that is present lies from the start of its vertex.
    uint32_t offsetBytesOf(WordName name) const;

    // Stores one vector of vertices. What the shader does not write is zero.
    void emitStore(const ShaderOutputs& outputs, jit::Pointer firstRecord, uint32_t lanes) const;
};

// The invocations to run in a vector whose first `count` lanes have one. The spare lanes repeat a real invocation,
// which is harmless unless the shader can tell that they ran.
jit::Mask invocationMask(const Reflection& shader, uint32_t lanes, jit::U32s count);

}  // namespace frisket
