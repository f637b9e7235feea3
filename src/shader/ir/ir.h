// The form between SPIR-V and generated code: one function in SSA form, whose values are single components.
//
// Lowering (lowering.h) inlines every call, turns variables into values and dissolves composites and access chains.
// What is left describes one invocation. Divergence analysis (divergence.h) decides how many of them share a vector,
// and the generator (generator.h) writes the code.
#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "jit/builder/value.h"
#include "shader/description/reflection.h"
#include "shader/spirv/instruction.h"

namespace frisket::ir {

using Scalar = uint32_t;  // An index into Body::scalars.
using Scalars = std::vector<Scalar>;
using BlockIndex = uint32_t;

inline constexpr uint32_t kNone = UINT32_MAX;
// Block 0 reads inputs and bindings, and changes nothing: it runs again whenever a vector resumes after a barrier.
inline constexpr BlockIndex kPrologue = 0;
inline constexpr BlockIndex kFirstBlock = 1;

struct ScalarInfo {
    jit::Type type;  // Integers are all Kind::Int here; instructions say how they are read.
    BlockIndex block = kPrologue;
    bool isConstant = false;
    bool isUsed = false;
    uint64_t bits = 0;
};

enum class Space : uint8_t {
    Uniform,   // A uniform buffer.
    Storage,   // A storage buffer.
    Physical,  // A device address, which has no bounds.
    Constant,  // Push constants and tables.
    Shared,
    Texel,
};

// In the comments, "a, b -> r" lists inputs and results, and [number] and [element] are the node's fields.
enum class Op : uint8_t {
    Value,         // A pure SPIR-V instruction.
    Image,         // A SPIR-V image instruction.
    TexelPointer,  // image, coordinates..., sample -> base, limit
    Select,        // condition, a, b -> r
    MultiplyAdd,   // a, b, c -> r. [number] holds kNegateProduct and kNegateAddend.
    Convert,       // a -> r. An integer is unsigned if [number] is 1.
    Reinterpret,   // The same bits: one scalar as another, 64 bits as two words, or two words as 64 bits.
    SamePointer,   // a, b -> r
    StepAddress,   // address, index -> address + index * [number], in 64 bits. The index is signed.

    Input,           // [vertex] -> word of `slot`
    BuiltIn,         // [vertex] -> [element] of built-in [number]
    Interpolate,     // (nothing | sample | x, y) -> word of `slot`
    ReadAttachment,  // [sample] -> four channels of input attachment [number]
    IsHelper,        // -> r
    Output,          // The values of Body::outputs, as the shader ends.
    EmitVertex,      // The values of Body::outputs, for stream [number].
    EndPrimitive,    // Of stream [number].
    Discard,

    ImageDescriptor,    // index -> pointer, for binding [element] of set [number]
    SamplerDescriptor,  // Likewise.
    Buffer,             // index -> base, limit; likewise
    PushConstants,      // -> base
    SharedMemory,       // -> base, [number] bytes into the workgroup's memory
    Table,              // -> base of Body::tables[number]

    Load,    // base, offset, limit -> a scalar for each of `offsets`
    Store,   // base, offset, limit, a scalar for each of `offsets`
    Atomic,  // base, offset, limit, operands... -> the old value
    Fence,

    // Body::arrays[number], whose `offsets` count components.
    LoadArray,   // index -> scalars
    StoreArray,  // index, scalars
    ClearArray,
};

inline constexpr uint32_t kNegateProduct = 1;
inline constexpr uint32_t kNegateAddend = 2;
inline constexpr size_t kAddressInputs = 3;

// Which of a node's inputs stand for an ID of its SPIR-V instruction.
struct Operand {
    Id id;
    const ShaderType* type;
    uint32_t firstInput;
};

struct Node {
    Op op = Op::Value;
    Space space = Space::Storage;
    bool isConditional = false;  // Of a Store or Atomic: one more input, the last, says whether it happens.
    uint32_t number = 0;
    uint32_t element = 0;
    InterfaceSlot slot;
    const Instruction* instruction = nullptr;
    Scalars inputs;
    std::vector<Operand> operands;
    std::vector<uint32_t> offsets;
    Scalar firstResult = 0;
    uint32_t resultCount = 0;
};

inline bool accessesArray(const Node& node) {
    return node.op == Op::LoadArray || node.op == Op::StoreArray || node.op == Op::ClearArray;
}

// Whether it does more than give results.
inline bool hasEffect(const Node& node) { return node.resultCount == 0 || node.op == Op::Atomic; }

struct Phi {
    Scalar result;
    Scalars incoming;  // One for each predecessor.
};

struct Case {
    uint64_t value;
    uint32_t successor;  // An index into Block::successors.
};

struct Block {
    std::vector<BlockIndex> predecessors;  // In rising order.
    std::vector<Phi> phis;
    std::vector<Node> nodes;
    // Distinct. With more than one, the selector picks by `cases`, and successor 0 is the default.
    std::vector<BlockIndex> successors;
    Scalar selector = kNone;
    std::vector<Case> cases;
    bool endsInBarrier = false;
    uint32_t loop = kNone;         // The innermost one around it.
    uint32_t filledArray = kNone;  // In the latch of a loop that does nothing but fill this array.
};

// The blocks from `header` to `latch`. The block before the header is the only way in, and the latch the only way back.
struct Loop {
    BlockIndex header;
    BlockIndex latch;
    uint32_t parent = kNone;

    bool contains(BlockIndex block) const { return block >= header && block <= latch; }
};

// A variable or value that is too large for registers, or too large to select from them by a run-time index.
struct Array {
    uint32_t componentCount;
    uint32_t cellBytes;
    bool isPatchOutput = false;  // All invocations of a tessellation control shader's patch share it.
};

// A word of an input or output: it has a location, or is an element of a built-in.
struct InterfaceWord {
    InterfaceSlot slot;
    spv::BuiltIn builtIn = spv::BuiltInMax;  // BuiltInMax for a word that has a location.
    uint32_t element = 0;

    WordName name() const { return builtIn == spv::BuiltInMax ? slot.name() : WordName{builtIn, element}; }
};

struct Body {
    std::vector<ScalarInfo> scalars;
    std::vector<Block> blocks;  // Every edge but a loop's back edge leads to a later block. The last block is empty.
    std::vector<Loop> loops;    // By header.
    std::vector<Array> arrays;
    std::vector<std::vector<std::byte>> tables;
    std::vector<InterfaceWord> outputs;
    uint32_t sharedBytes = 0;

    // What lowering made up for its nodes to point at.
    std::deque<Instruction> instructions;
    std::deque<ShaderType> types;

    bool isHeader(BlockIndex block) const {
        return blocks[block].loop != kNone && loops[blocks[block].loop].header == block;
    }
    // Whether every loop around `inner` is around `other` too.
    bool sharesLoops(BlockIndex inner, BlockIndex other) const {
        return blocks[inner].loop == kNone || loops[blocks[inner].loop].contains(other);
    }
};

// Removes the phis that choose between nothing, the arrays that nothing reads, and all that no effect depends on.
// Sets ScalarInfo::isUsed.
void simplify(Body& body);

}  // namespace frisket::ir
