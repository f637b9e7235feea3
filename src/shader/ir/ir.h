// The shader IR, which lies between SPIR-V and generated code: one function in SSA form, whose values are single
// components, called scalars.
//
// Lowering (lower/lowering.h) inlines every call, turns variables into values and dissolves composites and access
// chains. What is left describes one invocation. Divergence analysis (divergence.h) finds out what changes when many
// invocations share a vector, and the generator (codegen/generator.h) writes the code. print.h shows a Body as text,
// and verify.h checks the rules that are stated here.
#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "jit/builder/value.h"
#include "shader/description/binding_mapping.h"
#include "shader/description/reflection.h"
#include "shader/spirv/instruction.h"

namespace frisket::ir {

using Scalar = uint32_t;  // An index into Body::scalars.
using Scalars = std::vector<Scalar>;
using BlockIndex = uint32_t;

inline constexpr uint32_t kNone = UINT32_MAX;
// The prologue reads inputs and bindings. It changes nothing, so it can run again whenever a vector of invocations
// resumes after a barrier.
inline constexpr BlockIndex kPrologue = 0;
inline constexpr BlockIndex kFirstBlock = 1;

struct ScalarInfo {
    jit::Type type;                // Integers are all Kind::Int here; instructions say how they are read.
    BlockIndex block = kPrologue;  // Where it is defined.
    bool isConstant = false;
    bool isUsed = false;
    uint64_t bits = 0;  // Of a constant.
};

enum class Space : uint8_t {
    Uniform,   // A uniform buffer.
    Storage,   // A storage buffer.
    Physical,  // A device address, which has no bounds.
    Constant,  // Push constants, tables and a mesh shader's payload.
    Shared,    // A workgroup's variables.
    Texel,     // One texel of a storage image, for an atomic.
};

// In the comments, "a, b -> r" lists a node's inputs and results. An input in [brackets] is optional.
enum class Op : uint8_t {
    Value,         // A SPIR-V instruction that one of the families in ops/ emits, such as OpFMul.
    Image,         // A SPIR-V image instruction.
    TexelPointer,  // image, coordinates..., sample -> base, limit
    Select,        // condition, a, b -> r
    MultiplyAdd,   // a, b, c -> a * b + c, fused
    Convert,       // a -> the same number in another type
    Reinterpret,   // The same bits: one scalar as another, 64 bits as two words, or two words as 64 bits.
    SamePointer,   // a, b -> a == b
    StepAddress,   // address, index -> address + index * strideBytes, in 64 bits. The index is signed.

    Input,           // [vertex] -> word
    BuiltIn,         // [vertex] -> word
    Interpolate,     // [sample | x, y] -> word. Without inputs, at the centroid.
    ReadAttachment,  // [sample] -> four channels
    IsHelper,        // -> whether this is a helper invocation
    Output,          // Takes the values of Body::outputs, as the shader ends.
    EmitVertex,      // Takes the values of Body::outputs.
    EndPrimitive,
    Discard,
    // A ray shader's instruction that reaches the rest of its pipeline (lower/lower_rays.cpp). It takes words.
    // OpReportIntersectionKHR gives whether the hit was accepted, and whether the ray has ended.
    RayCall,
    ShaderRecord,  // -> the device address of the data in a ray shader's record

    // If their mapping reads the shader record, these four have its address as a second input.
    ImageDescriptor,    // index in the binding's array -> pointer
    SamplerDescriptor,  // index in the binding's array -> pointer
    Structure,          // index in the binding's array -> the address of an acceleration structure, in 64 bits
    Buffer,             // index in the binding's array -> base, limit. A mapping may give a device address as the base.
    PushConstants,      // -> base
    SharedMemory,       // -> base
    TaskPayload,        // -> base, in a mesh shader
    Table,              // -> base

    // A component lies at base + offset + its entry in Node::offsets. `limit` is the memory's size. All count bytes.
    Load,    // base, offset, limit -> components
    Store,   // base, offset, limit, components..., [condition]
    Atomic,  // base, offset, limit, operands..., [condition] -> the old value
    Fence,

    // A cooperative matrix. Its rows, or its columns, lie `stride` bytes apart. The subgroup agrees on the address.
    LoadMatrix,   // base, offset, limit, stride -> components
    StoreMatrix,  // base, offset, limit, stride, components...

    // A component is number index + its entry in Node::offsets of the array.
    LoadArray,   // index -> components
    StoreArray,  // index, components...
    ClearArray,
};

// Base, offset and limit.
inline constexpr size_t kAddressInputs = 3;

// Which of a node's inputs stand for an ID of its SPIR-V instruction.
struct Operand {
    Id id;
    const ShaderType* type;
    uint32_t firstInput;
};

// What the passes must know about the instruction of a Value node. The default is a pure function of the operands.
struct Traits {
    // Which lanes get the same result.
    enum class Uniformity : uint8_t {
        LikeOperands,  // All, if all have the same operands.
        PerSubgroup,   // Those of one subgroup, whatever the operands: a vote, or a sum over the subgroup.
        None,          // Each lane may get its own, even from the same operands.
    };
    Uniformity uniformity = Uniformity::LikeOperands;
    bool usesSubgroup = false;     // It reads other lanes, so a vector must hold whole subgroups.
    bool writesMemory = false;     // A buffer or an image. It is kept even if nothing uses its result.
    bool readsStructures = false;  // Acceleration structures, which may lie anywhere.

    bool operator==(const Traits&) const = default;
};

struct Node {
    Op op = Op::Value;

    // Each of these means something only for the ops that its comment names.
    Traits traits;                             // Value
    bool negatesProduct = false;               // MultiplyAdd
    bool negatesAddend = false;                // MultiplyAdd
    bool isUnsigned = false;                   // Convert: how an integer input is read.
    Space space = Space::Storage;              // Load, Store, Atomic, LoadMatrix, StoreMatrix
    bool isColumnMajor = false;                // LoadMatrix, StoreMatrix
    bool isConditional = false;                // Store, Atomic: whether it has the input `condition`.
    bool isUnchanging = false;                 // Load: nothing writes there while the shader runs.
    bool isRelaxed = false;                    // Atomic: it orders no other access.
    bool isCombined = false;                   // ImageDescriptor, SamplerDescriptor: of a combined image and sampler.
    InterfaceSlot slot;                        // Input, Interpolate
    spv::BuiltIn builtIn = spv::BuiltInMax;    // BuiltIn
    uint32_t element = 0;                      // BuiltIn: which component or array element of it.
    uint32_t attachment = 0;                   // ReadAttachment: the InputAttachmentIndex.
    uint32_t stream = 0;                       // EmitVertex, EndPrimitive
    uint32_t set = 0;                          // ImageDescriptor, SamplerDescriptor, Structure, Buffer
    uint32_t binding = 0;                      // ImageDescriptor, SamplerDescriptor, Structure, Buffer
    uint32_t mapping = kNone;                  // The same four, with heaps: an index into Body::mappings.
    uint32_t sharedOffsetBytes = 0;            // SharedMemory: where the variable starts in the workgroup's memory.
    uint32_t strideBytes = 0;                  // StepAddress
    uint32_t table = kNone;                    // Table: an index into Body::tables.
    uint32_t array = kNone;                    // LoadArray, StoreArray, ClearArray, RayCall: indexes Body::arrays.
    const ShaderType* matrix = nullptr;        // LoadMatrix, StoreMatrix
    const Instruction* instruction = nullptr;  // Value, Image, TexelPointer, Atomic, RayCall

    Scalars inputs;
    std::vector<Operand> operands;  // Value, Image, TexelPointer: the inputs, grouped as the instruction has them.
    std::vector<uint32_t> offsets;  // Loads, stores and atomics: one for each component.
    Scalar firstResult = 0;         // The results are consecutive scalars.
    uint32_t resultCount = 0;
};

inline bool accessesArray(const Node& node) {
    return node.op == Op::LoadArray || node.op == Op::StoreArray || node.op == Op::ClearArray;
}

inline bool accessesMatrix(const Node& node) { return node.op == Op::LoadMatrix || node.op == Op::StoreMatrix; }

// Whether it does more than give results.
inline bool hasEffect(const Node& node) {
    return node.resultCount == 0 || node.op == Op::Atomic || node.op == Op::RayCall || node.traits.writesMemory;
}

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

// The blocks from `header` to `latch`. The block before the header is the only way in, and the latch is the only block
// that branches back to the header.
struct Loop {
    BlockIndex header;
    BlockIndex latch;
    uint32_t parent = kNone;

    bool contains(BlockIndex block) const { return block >= header && block <= latch; }
};

// A variable or value that is too large for registers, or too large to select from them by a run-time index.
struct Array {
    // The stages of a ray-tracing pipeline use each other's variables in place.
    enum class Role : uint8_t {
        Private,
        Payload,          // The shaders that this one calls read and write it.
        IncomingPayload,  // It is the caller's memory.
        RayTmax,          // It is traversal's memory, which an intersection shader changes by reporting a hit.
    };

    uint32_t componentCount;
    uint32_t cellBytes;          // The room for one component of one invocation.
    bool isPatchOutput = false;  // All invocations of a tessellation control shader's patch share it.
    Role role = Role::Private;
};

// A word of an input or output: it has a location, or is an element of a built-in.
struct InterfaceWord {
    InterfaceSlot slot;
    spv::BuiltIn builtIn = spv::BuiltInMax;  // BuiltInMax for a word that has a location.
    uint32_t element = 0;

    WordName name() const { return builtIn == spv::BuiltInMax ? slot.name() : WordName{builtIn, element}; }
};

// One word of a mesh shader's outputs, in an array with an element for each vertex or primitive.
struct MeshOutput {
    InterfaceWord word;
    jit::Type type;  // As it is in memory. It has at most 32 bits.
    bool isSigned;
    uint32_t offsetBytes;
    uint32_t strideBytes;
};

// A task or mesh shader leaves its results in the workgroup's shared memory, ahead of the shader's own variables.
struct MeshMemory {
    // The operands of OpEmitMeshTasksEXT or OpSetMeshOutputsEXT come first, a word each.
    static constexpr uint32_t kCountsBytes = 3 * sizeof(uint32_t);

    std::vector<MeshOutput> outputs;
    uint32_t payloadOffsetBytes = 0;  // In a task shader.
    uint32_t payloadBytes = 0;
    uint32_t endBytes = 0;
};

struct Body {
    std::vector<ScalarInfo> scalars;
    std::vector<Block> blocks;  // Every edge but a loop's back edge leads to a later block. The last block is empty.
    std::vector<Loop> loops;    // By header.
    std::vector<Array> arrays;
    std::vector<std::vector<std::byte>> tables;
    std::vector<BindingMapping> mappings;
    std::vector<InterfaceWord> outputs;
    uint32_t sharedBytes = 0;
    bool hasUntypedPointers = false;  // Then two accesses to one buffer may overlap in part.
    MeshMemory mesh;

    // Instructions and types that nodes point at, but that the module lacks: lowering made them.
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

// Removes the phis that can have only one value, the arrays that nothing reads, and all that no effect depends on.
// Sets ScalarInfo::isUsed.
void simplify(Body& body);

}  // namespace frisket::ir
