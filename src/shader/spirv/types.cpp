#include "shader/spirv/types.h"

#include <algorithm>
#include <bit>

#include "accel/ray_packet.h"
#include "base/error.h"

namespace frisket {
namespace {

using Kind = ShaderType::Kind;

constexpr uint32_t kMaxNesting = 255;  // SPIR-V's universal limit.

const ShaderType kNothing;

uint32_t countable(uint64_t count) { return static_cast<uint32_t>(std::min<uint64_t>(count, kUncountable)); }

// A stride or an offset. Among the descriptors of a heap it depends on their sizes, and so is given by a constant.
uint32_t findDistance(const Module& module, Id type, spv::Decoration literal, spv::Decoration byConstant,
                      uint32_t member = Decorations::kNoMember) {
    const std::optional<Id> id = module.decorations.find(type, byConstant, member);
    if (!id) return module.decorations.find(type, literal, member).value_or(0);
    const Constant& constant = module.constant(*id);
    if (constant.type->kind != Kind::Int) rejectShader(formatText("the layout of type %%%u is no integer", type));
    return static_cast<uint32_t>(constant.bits[0]);
}

void makeScalar(ShaderType& type, Kind kind, uint32_t bits) {
    type.kind = kind;
    type.bits = bits;
    type.componentCount = 1;
}

void makeNumber(ShaderType& type, Kind kind, uint32_t bits) {
    if (!std::has_single_bit(bits) || bits < (kind == Kind::Float ? 16 : 8) || bits > 64) {
        rejectShader(formatText("type %%%u is a number of %u bits, which is not supported", type.id, bits));
    }
    makeScalar(type, kind, bits);
}

void makeSequence(ShaderType& type, Kind kind, const ShaderType& element, uint64_t length) {
    const bool isArray = kind == Kind::Array || kind == Kind::RuntimeArray;
    const bool fits = kind == Kind::Vector ? element.isScalar() : element.kind == Kind::Vector;
    if (!isArray && (!fits || length < 2 || length > 4)) rejectShader(formatText("type %%%u is malformed", type.id));
    type.kind = kind;
    type.element = &element;
    type.length = countable(length);
    type.componentCount = countable(uint64_t{type.length} * element.componentCount);
    type.nesting = element.nesting + 1;
    if (!isArray) {
        type.bits = element.bits;
        type.isSigned = element.isSigned;
    }
}

// A physical pointer is an address. Any other is a base, an offset and a limit, where it has to be a value at all.
void makePointer(ShaderType& type, spv::StorageClass storageClass) {
    type.kind = Kind::Pointer;
    type.storageClass = storageClass;
    type.componentCount = storageClass == spv::StorageClassPhysicalStorageBuffer ? 1 : 3;
}

void makeArray(ShaderType& type, const ShaderType& element, const Constant& length) {
    if (length.type->kind != Kind::Int) rejectShader(formatText("array %%%u has no length", type.id));
    makeSequence(type, Kind::Array, element, std::max<uint64_t>(length.bits[0], 1));
}

// Programs declare matrices of sizes that their specialisation never uses, so a size is checked only by its
// instructions.
void makeCooperativeMatrix(ShaderType& type, const RawInstruction& instruction, const Module& module) {
    constexpr uint64_t kMaxSide = 1024;
    const auto number = [&](size_t index) {
        const Constant& constant = module.constant(instruction.operand(index));
        if (constant.type->kind != Kind::Int || constant.bits[0] > kMaxSide)
            rejectShader(formatText("type %%%u is malformed", type.id));
        return static_cast<uint32_t>(constant.bits[0]);
    };
    const ShaderType& element = module.type(instruction.operand(0));
    if (element.kind != Kind::Int && element.kind != Kind::Float)
        rejectShader(formatText("the components of matrix type %%%u are no numbers", type.id));
    if (number(1) != spv::ScopeSubgroup)
        rejectShader(
            formatText("the scope of matrix type %%%u is not the subgroup, and no other is supported", type.id));
    type.kind = Kind::CooperativeMatrix;
    type.element = &element;
    type.bits = element.bits;
    type.isSigned = element.isSigned;
    type.rows = number(2);
    type.columns = number(3);
    type.componentCount = type.length = std::max(type.rows * type.columns / module.subgroupSize, 1U);
    type.nesting = 1;
}

void makeStruct(ShaderType& type, std::span<const Id> memberTypes, const Module& module) {
    type.kind = Kind::Struct;
    for (const Id id : memberTypes) {
        const auto find = [&](spv::Decoration decoration) {
            return module.decorations.find(type.id, decoration, static_cast<uint32_t>(type.members.size()));
        };
        const ShaderType& member = module.type(id);
        const uint32_t offsetBytes = findDistance(module, type.id, spv::DecorationOffset, spv::DecorationOffsetIdEXT,
                                                  static_cast<uint32_t>(type.members.size()));
        type.members.push_back({&member, type.componentCount, offsetBytes,
                                find(spv::DecorationMatrixStride).value_or(0),
                                find(spv::DecorationRowMajor).has_value()});
        type.componentCount = countable(uint64_t{type.componentCount} + member.componentCount);
        type.nesting = std::max(type.nesting, member.nesting + 1);
    }
}

void makeImage(ShaderType& type, const ShaderType& sampledType, const RawInstruction& instruction) {
    if (!sampledType.isScalar() && sampledType.kind != Kind::Void) {
        rejectShader(formatText("the texels of image type %%%u are no numbers", type.id));
    }
    type.kind = Kind::Image;
    type.componentCount = 1;
    type.element = &sampledType;
    type.image = {.dim = instruction.enumerant<spv::Dim>(1),
                  .arrayed = instruction.operand(3) != 0,
                  .multisampled = instruction.operand(4) != 0,
                  .isSampled = instruction.operand(5) == 1};
}

void makeSampledImage(ShaderType& type, const ShaderType& imageType) {
    if (imageType.kind != Kind::Image) rejectShader(formatText("type %%%u has no image", type.id));
    type.kind = Kind::SampledImage;
    type.componentCount = 2;
    type.element = imageType.element;
    type.image = imageType.image;
}

void describe(ShaderType& type, const RawInstruction& instruction, const Module& module) {
    const auto typeAt = [&](size_t index) -> const ShaderType& { return module.type(instruction.operand(index)); };
    switch (instruction.opcode) {
        case spv::OpTypeBool: return makeScalar(type, Kind::Bool, 1);
        case spv::OpTypeInt:
            type.isSigned = instruction.operand(1) != 0;
            return makeNumber(type, Kind::Int, instruction.operand(0));
        case spv::OpTypeFloat:
            if (instruction.operands.size() > 1) {
                rejectShader(formatText("type %%%u is no IEEE 754 float, and no other is supported", type.id));
            }
            return makeNumber(type, Kind::Float, instruction.operand(0));
        case spv::OpTypeVector: return makeSequence(type, Kind::Vector, typeAt(0), instruction.operand(1));
        case spv::OpTypeMatrix: return makeSequence(type, Kind::Matrix, typeAt(0), instruction.operand(1));
        case spv::OpTypeCooperativeMatrixKHR: return makeCooperativeMatrix(type, instruction, module);
        case spv::OpTypeArray: return makeArray(type, typeAt(0), module.constant(instruction.operand(1)));
        case spv::OpTypeRuntimeArray: return makeSequence(type, Kind::RuntimeArray, typeAt(0), kUncountable);
        case spv::OpTypeStruct: return makeStruct(type, instruction.operands, module);
        case spv::OpTypePointer:
            type.element = &typeAt(1);
            return makePointer(type, instruction.enumerant<spv::StorageClass>(0));
        case spv::OpTypeUntypedPointerKHR:
            type.element = &kNothing;
            type.isUntyped = true;
            return makePointer(type, instruction.enumerant<spv::StorageClass>(0));
        case spv::OpTypeImage: return makeImage(type, typeAt(0), instruction);
        case spv::OpTypeSampledImage: return makeSampledImage(type, typeAt(0));
        case spv::OpTypeSampler:
            type.kind = Kind::Sampler;
            type.componentCount = 1;
            return;
        case spv::OpTypeBufferEXT: type.kind = Kind::HeapBuffer; return;
        // An acceleration structure is its device address. A ray query is an array of words (ops/ray_query.cpp).
        case spv::OpTypeAccelerationStructureKHR: return makeNumber(type, Kind::Int, 64);
        case spv::OpTypeRayQueryKHR: {
            static const ShaderType kWord{.kind = Kind::Int, .bits = 32, .componentCount = 1};
            return makeSequence(type, Kind::Array, kWord, accel::kRayQueryWords);
        }
        default: return;  // OpTypeVoid
    }
}

// Structures may hold a pointer before its pointee is declared. Until then it points at nothing.
void announcePointer(Id id, spv::StorageClass storageClass, Module& module) {
    const auto [entry, isNew] = module.types.try_emplace(id);
    ShaderType& type = entry->second;
    if ((!isNew && type.element != &kNothing) || storageClass == spv::StorageClassMax) {
        rejectShader(formatText("%%%u cannot be announced as a pointer", id));
    }
    if (!isNew) return;
    type = {.id = id, .element = &kNothing};
    makePointer(type, storageClass);
}

}  // namespace

bool declaresType(spv::Op opcode) {
    return (opcode >= spv::OpTypeVoid && opcode <= spv::OpTypeStruct) || opcode == spv::OpTypePointer ||
           opcode == spv::OpTypeForwardPointer || opcode == spv::OpTypeCooperativeMatrixKHR ||
           opcode == spv::OpTypeUntypedPointerKHR || opcode == spv::OpTypeBufferEXT ||
           opcode == spv::OpTypeAccelerationStructureKHR || opcode == spv::OpTypeRayQueryKHR;
}

void addType(const RawInstruction& instruction, Module& module) {
    if (instruction.opcode == spv::OpTypeForwardPointer) {
        return announcePointer(instruction.operand(0), instruction.enumerant<spv::StorageClass>(1), module);
    }
    ShaderType type{.id = instruction.result};
    type.strideBytes = findDistance(module, type.id, spv::DecorationArrayStride, spv::DecorationArrayStrideIdEXT);
    describe(type, instruction, module);
    if (type.nesting > kMaxNesting) rejectShader(formatText("type %%%u is nested too deeply", type.id));
    const auto announced = module.types.find(type.id);
    if (announced != module.types.end() && announced->second.storageClass != type.storageClass) {
        rejectShader(formatText("type %%%u is not the pointer that it was announced as", type.id));
    }
    module.types[type.id] = std::move(type);
}

}  // namespace frisket
