// Lowering: where each variable lives.
#include <algorithm>

#include "base/bits.h"
#include "base/error.h"
#include "shader/description/resources.h"
#include "shader/lower/lowering.h"

namespace frisket::ir {
namespace {

// A variable that is indexed at run time stays in registers up to this size. An access selects among all components.
constexpr uint32_t kMaxSelectedComponents = 16;
// For all lanes together that is at most 2 GiB, which offsets of 32 bits can reach.
constexpr uint32_t kMaxArrayComponents = 1U << 23;

constexpr uint32_t kMaxSharedBytes = 1U << 20;
constexpr uint32_t kSharedAlignmentBytes = 64;

}  // namespace

void Lowering::declareVariable(const Instruction& variable) {
    switch (variable.type->storageClass) {
        case spv::StorageClassFunction:
        case spv::StorageClassPrivate: return definePointer(variable, privatePointer(variable));
        case spv::StorageClassInput: return definePointer(variable, inputPointer(variable));
        case spv::StorageClassWorkgroup: return definePointer(variable, sharedPointer(variable));
        case spv::StorageClassUniformConstant:
        case spv::StorageClassUniform:
        case spv::StorageClassStorageBuffer:
        case spv::StorageClassPushConstant: return definePointer(variable, resourcePointer(variable));
        case spv::StorageClassIncomingRayPayloadKHR:
        case spv::StorageClassIncomingCallableDataKHR:
        case spv::StorageClassHitAttributeKHR:
        case spv::StorageClassShaderRecordBufferKHR: return definePointer(variable, incomingRayPointer(variable));
        default:
            rejectShader(formatText("variable %%%u is not in the interface, or has an unsupported storage class",
                                    variable.result));
    }
}

Pointer Lowering::privatePointer(const Instruction& variable) {
    const ShaderType& type = *variable.type->element;
    const bool hasInitializer = variable.operands.size() > 1;
    if (const Constant* constant = uses_.constantValue(variable)) {
        Pointer table = constantPointer(*constant);
        if (!hasInitializer) table.stateCell = builder_.addCells({builder_.constant(jit::kBool, 0)});
        return table;
    }
    Pointer pointer = addVariable(type, uses_.isIndexedDynamically(variable.result));
    if (pointer.home == Home::Array) builder_.add({.op = Op::ClearArray, .array = pointer.first});
    if (!hasInitializer) return pointer;
    const auto constant = module_.constants.find(variable.operand(1));
    if (constant != module_.constants.end()) {
        const Pointer initializer = constantPointer(constant->second);
        if (tables_[initializer.first].isZero) return pointer;
    }
    storeValue(pointer, definition(variable.operand(1)));
    return pointer;
}

// A variable in registers starts as zero. One in an array is for the caller to clear.
Pointer Lowering::addVariable(const ShaderType& type, bool isIndexed) {
    const bool isSmall = type.componentCount <= kMaxSelectedComponents;
    Pointer pointer{.pointee = &type, .home = Home::Cells};
    if (isLarge(type) || (isIndexed && !isSmall)) {
        pointer = addArray(type);
    } else {
        pointer.first = builder_.addCells(zeros(type));
        pointer.cellCount = type.componentCount;
    }
    if (!isSmall) pointer.stateCell = builder_.addCells({builder_.integer(0)});
    return pointer;
}

Pointer Lowering::constantPointer(const Constant& constant) {
    const auto [entry, isNew] = tableIndices_.try_emplace(&constant, static_cast<uint32_t>(tables_.size()));
    if (isNew)
        tables_.push_back({&constant, std::ranges::all_of(constant.bits, [](uint64_t bits) { return bits == 0; })});
    return {.pointee = constant.type, .home = Home::Values, .first = entry->second, .isUnchanging = true};
}

Pointer Lowering::addArray(const ShaderType& type) {
    if (type.componentCount > kMaxArrayComponents) {
        fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "a variable of type %%%u has more than %u components for each invocation",
             type.id, kMaxArrayComponents);
    }
    std::vector<Array>& arrays = builder_.body().arrays;
    arrays.push_back({type.componentCount, cellBytes(type)});
    return {.pointee = &type, .home = Home::Array, .first = static_cast<uint32_t>(arrays.size() - 1)};
}

Pointer Lowering::resourcePointer(const Instruction& variable) {
    if (const std::optional<Pointer> heap = heapPointer(variable)) return *heap;
    const ShaderType& type = *variable.type->element;
    if (variable.type->storageClass == spv::StorageClassPushConstant) {
        return {.pointee = &type,
                .layout = Layout::decorated(),
                .space = Space::Constant,
                .base = builder_.addToPrologue({.op = Op::PushConstants}, {&jit::kPointer, 1})[0],
                .limit = builder_.integer(kMaxPushConstantBytes),
                .isUnchanging = true};
    }
    Pointer pointer{
        .pointee = &type, .home = Home::Descriptors, .layout = Layout::descriptors(), .variable = variable.result};
    openBuffer(pointer);
    return pointer;
}

// The workgroup's memory starts as zeros, which is the only initialiser that a shared variable can have.
Pointer Lowering::sharedPointer(const Instruction& variable) {
    const ShaderType& type = *variable.type->element;
    if ((module_.stage & kWorkgroupStages) == 0)
        rejectShader("only compute, task and mesh shaders have shared variables");
    const uint32_t unit = module_.hasVariablePointers ? kVariablePointerCellBytes : cellBytes(type);
    const Layout layout = sharedLayout(module_, unit);
    const Body& body = builder_.body();
    const uint32_t startBytes = module_.sharedBlocksAlias ? body.mesh.endBytes : body.sharedBytes;
    const uint64_t sizeBytes = module_.hasSharedBlocks          ? layout.extent(type)
                               : module_.hasCooperativeMatrices ? naturalBytes(type)
                                                                : uint64_t{type.componentCount} * unit;
    return placeInSharedMemory(&type, layout, startBytes, sizeBytes);
}

Pointer Lowering::placeInSharedMemory(const ShaderType* type, Layout layout, uint32_t startBytes, uint64_t sizeBytes) {
    if (startBytes + sizeBytes > kMaxSharedBytes) rejectShader("the shared variables are too large");
    const Scalar base =
        builder_.addToPrologue({.op = Op::SharedMemory, .sharedOffsetBytes = startBytes}, {&jit::kPointer, 1})[0];
    // Even an empty variable has an address.
    const uint32_t roomBytes = alignUp(std::max(static_cast<uint32_t>(sizeBytes), 1U), kSharedAlignmentBytes);
    uint32_t& usedBytes = builder_.body().sharedBytes;
    usedBytes = std::max(usedBytes, startBytes + roomBytes);
    return {.pointee = type,
            .layout = layout,
            .space = Space::Shared,
            .base = base,
            .limit = builder_.integer(static_cast<uint32_t>(sizeBytes))};
}

}  // namespace frisket::ir
