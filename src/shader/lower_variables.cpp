// Lowering: where each variable lives.
#include "base/bits.h"
#include "base/error.h"
#include "shader/lowering.h"
#include "shader/resources.h"

namespace frisket::ir {
namespace {

// A variable stays in registers up to these sizes. A run-time index then costs a selection for every component.
constexpr uint32_t kMaxRegisterComponents = 256;
constexpr uint32_t kMaxSelectedComponents = 16;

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
        default:
            rejectShader(formatText("variable %%%u is not in the interface, or has an unsupported storage class",
                                    variable.result));
    }
}

Pointer Lowering::privatePointer(const Instruction& variable) {
    const ShaderType& type = *variable.type->element;
    Pointer pointer{.pointee = &type, .home = Home::Cells, .variable = variable.result};
    const bool isIndexed = uses_.isIndexedDynamically(variable.result);
    if (const Constant* constant = uses_.constantValue(variable)) {
        pointer.home = Home::Values;
        pointer.first = static_cast<uint32_t>(constantVariables_.size());
        constantVariables_.push_back(constant);
        return pointer;
    }
    if (type.componentCount <= (isIndexed ? kMaxSelectedComponents : kMaxRegisterComponents)) {
        pointer.first = builder_.addCells(zeros(type));
        pointer.cellCount = type.componentCount;
    } else {
        builder_.spend(type.componentCount);
        pointer.home = Home::Array;
        pointer.first = static_cast<uint32_t>(builder_.body().arrays.size());
        builder_.body().arrays.push_back({type.componentCount, cellBytes(type)});
        builder_.add({.op = Op::ClearArray, .number = pointer.first});
    }
    if (variable.operands.size() > 1) store(pointer, operand(variable, 1));
    return pointer;
}

Pointer Lowering::resourcePointer(const Instruction& variable) {
    const ShaderType& type = *variable.type->element;
    if (variable.type->storageClass == spv::StorageClassPushConstant) {
        return {.pointee = &type,
                .layout = Layout::decorated(),
                .space = Space::Constant,
                .base = builder_.addToPrologue({.op = Op::PushConstants}, {&jit::kPointer, 1})[0],
                .limit = builder_.integer(kMaxPushConstantBytes)};
    }
    Pointer pointer{
        .pointee = &type, .home = Home::Descriptors, .layout = Layout::descriptors(), .variable = variable.result};
    openBuffer(pointer);
    return pointer;
}

// The workgroup's memory starts as zeros, which is the only initialiser that a shared variable can have.
Pointer Lowering::sharedPointer(const Instruction& variable) {
    const ShaderType& type = *variable.type->element;
    if (module_.stage != VK_SHADER_STAGE_COMPUTE_BIT) rejectShader("only compute shaders have shared variables");
    const uint32_t unit = module_.hasVariablePointers ? kVariablePointerCellBytes : cellBytes(type);
    const uint64_t sizeBytes = uint64_t{type.componentCount} * unit;
    uint32_t& usedBytes = builder_.body().sharedBytes;
    if (usedBytes + sizeBytes > kMaxSharedBytes) rejectShader("the shared variables are too large");
    const Scalar base = builder_.addToPrologue({.op = Op::SharedMemory, .number = usedBytes}, {&jit::kPointer, 1})[0];
    usedBytes += alignUp(static_cast<uint32_t>(sizeBytes), kSharedAlignmentBytes);
    return {.pointee = &type,
            .layout = module_.hasVariablePointers ? Layout::packed(unit) : Layout::planar(unit),
            .space = Space::Shared,
            .base = base,
            .limit = builder_.integer(static_cast<uint32_t>(sizeBytes))};
}

}  // namespace frisket::ir
