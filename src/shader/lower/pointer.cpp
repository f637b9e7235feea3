#include "shader/lower/pointer.h"

#include <algorithm>
#include <utility>

#include "base/bits.h"
#include "base/error.h"

namespace frisket::ir {
namespace {

using TypeKind = ShaderType::Kind;

// The count of innermost elements in an array of arrays: 6 for T[2][3], and 1 for T.
uint32_t leafCount(const ShaderType& type) { return type.isArray() ? type.length * leafCount(*type.element) : 1; }

struct NaturalRoom {
    uint32_t sizeBytes;
    uint32_t alignmentBytes;
};

NaturalRoom naturalRoom(const ShaderType& type);

// The room of the members before `end`, and the padding before that member.
NaturalRoom naturalRoomBefore(const ShaderType& structure, size_t end) {
    NaturalRoom room{0, 1};
    for (size_t i = 0; i < structure.members.size() && i <= end; ++i) {
        const NaturalRoom member = naturalRoom(*structure.members[i].type);
        room.sizeBytes = alignUp(room.sizeBytes, member.alignmentBytes) + (i < end ? member.sizeBytes : 0);
        room.alignmentBytes = std::max(room.alignmentBytes, member.alignmentBytes);
    }
    return room;
}

NaturalRoom naturalRoom(const ShaderType& type) {
    if (type.componentCount == 0) return {0, 1};
    if (type.componentCount > kMaxValueComponents) rejectShader(formatText("type %%%u is too large", type.id));
    if (isSequence(type)) {
        const NaturalRoom element = naturalRoom(*type.element);
        return {element.sizeBytes * type.length, element.alignmentBytes};
    }
    if (type.kind == TypeKind::Struct) {
        const NaturalRoom members = naturalRoomBefore(type, type.members.size());
        return {alignUp(members.sizeBytes, members.alignmentBytes), members.alignmentBytes};
    }
    const uint32_t sizeBytes = type.kind == TypeKind::Bool ? 4 : type.isScalar() ? type.bits / 8 : 8;
    return {sizeBytes, sizeBytes};
}

}  // namespace

bool isSequence(const ShaderType& type) {
    return type.isArray() || type.kind == TypeKind::Vector || type.kind == TypeKind::Matrix ||
           type.kind == TypeKind::CooperativeMatrix;
}

uint32_t naturalBytes(const ShaderType& type) { return naturalRoom(type).sizeBytes; }

// A cooperative matrix is loaded from an array's raw bytes, whatever the type of its elements. So in a shader that has
// such matrices, shared arrays cannot be split into planes.
Layout sharedLayout(const Module& module, uint32_t cellBytes) {
    if (module.hasSharedBlocks) return Layout::decorated();
    if (module.hasCooperativeMatrices) return Layout::natural();
    return module.hasVariablePointers ? Layout::packed(kVariablePointerCellBytes) : Layout::planar(cellBytes);
}

uint32_t cellBytes(const ShaderType& type) {
    if (type.componentCount == 0) return 4;
    if (type.componentCount >= kUncountable) rejectShader(formatText("type %%%u is too large for a variable", type.id));
    if (isSequence(type)) return cellBytes(*type.element);
    if (type.kind != TypeKind::Struct) return scalarTypes(type)[0].bits == 64 ? 8 : 4;
    const auto isWide = [](const ShaderType::Member& member) { return cellBytes(*member.type) == 8; };
    return std::ranges::any_of(type.members, isWide) ? 8 : 4;
}

uint32_t Layout::enterMember(const ShaderType& structure, uint32_t member) {
    const ShaderType::Member& part = structure.members[member];
    if (kind_ == Kind::Natural) return naturalRoomBefore(structure, member).sizeBytes;
    if (kind_ != Kind::Decorated) return part.firstComponent * unit_;
    rowMajor_ = part.rowMajor;
    matrixStrideBytes_ = part.matrixStrideBytes;
    return part.offsetBytes;
}

uint32_t Layout::enterElement(const ShaderType& sequence) {
    const ShaderType& element = *sequence.element;
    if (kind_ == Kind::Descriptors) return leafCount(element);
    if (kind_ == Kind::Natural) return naturalBytes(element);
    if (kind_ == Kind::OuterPlanar) {
        kind_ = Kind::Packed;
        return std::exchange(unit_, unit_ * sequence.length);
    }
    if (kind_ == Kind::Planar && sequence.isArray()) {
        const uint32_t stride = leafCount(element) * unit_;
        planeSize_ *= sequence.length;
        if (!element.isArray()) unit_ *= std::exchange(planeSize_, 1);
        return stride;
    }
    if (kind_ != Kind::Decorated) return element.componentCount * unit_;
    if (sequence.isArray()) return sequence.strideBytes;

    const uint32_t scalarBytes = std::max(sequence.bits / 8, 1U);
    if (sequence.kind == TypeKind::Vector) return unit_ != 0 ? unit_ : scalarBytes;
    // A matrix that no structure holds has no decoration to go by.
    const uint32_t strideBytes = matrixStrideBytes_ != 0 ? matrixStrideBytes_ : element.length * scalarBytes;
    unit_ = rowMajor_ ? strideBytes : 0;
    return rowMajor_ ? scalarBytes : strideBytes;
}

uint32_t Layout::pointerStride(const ShaderType& pointerType) const {
    if (kind_ == Kind::Natural) return naturalBytes(*pointerType.element);
    return kind_ == Kind::Decorated ? pointerType.strideBytes : pointerType.element->componentCount * unit_;
}

uint32_t Layout::extent(const ShaderType& type) const {
    Layout inner = *this;
    if (isSequence(type)) return type.length * inner.enterElement(type);
    if (type.members.empty()) return type.kind == TypeKind::Pointer ? sizeof(uint64_t) : type.bits / 8;
    const auto last = std::ranges::max_element(type.members, {}, &ShaderType::Member::offsetBytes);
    const uint32_t offset = inner.enterMember(type, static_cast<uint32_t>(last - type.members.begin()));
    return offset + inner.extent(*last->type);
}

void Layout::appendOffsets(const ShaderType& type, uint32_t offset, std::vector<uint32_t>& offsets) const {
    if (type.componentCount == 0) return;
    if (isSequence(type)) {
        Layout inner = *this;
        const uint32_t stride = inner.enterElement(type);
        for (uint32_t i = 0; i < type.length; ++i) inner.appendOffsets(*type.element, offset + i * stride, offsets);
    } else if (type.kind == TypeKind::Struct) {
        for (uint32_t member = 0; member < type.members.size(); ++member) {
            Layout inner = *this;
            const uint32_t memberOffset = inner.enterMember(type, member);
            inner.appendOffsets(*type.members[member].type, offset + memberOffset, offsets);
        }
    } else {
        const uint32_t stride = kind_ == Kind::Descriptors ? 0 : unit_;
        for (uint32_t i = 0; i < type.componentCount; ++i) offsets.push_back(offset + i * stride);
    }
}

void Pointer::step(Builder& builder, Scalar index, bool mayBeNegative) {
    const ShaderType& type = *pointee;
    const std::optional<uint64_t> known = builder.known(index);
    if (stateCell != kNone && (!known || !runTimeIndices.empty())) {
        indexedPart = reach();
        runTimeIndices.push_back(index);
    }
    if (type.kind == TypeKind::Struct) {
        if (!known || *known >= type.members.size()) rejectShader(formatText("type %%%u has no such member", type.id));
        offset += layout.enterMember(type, static_cast<uint32_t>(*known));
        pointee = type.members[*known].type;
        elementStride = 0;
        return;
    }
    if (!isSequence(type)) rejectShader(formatText("type %%%u cannot be indexed", type.id));
    pointee = type.element;
    const uint32_t stride = layout.enterElement(type);
    elementStride = stride;
    // Some programs write beyond a shared array, and get away with it on GPUs. Here that would hit the plane of the
    // elements' next component, so such a write is dropped.
    if (home == Home::Memory && space == Space::Shared && (!known || *known >= type.length)) {
        const Scalar fits =
            builder.compute(spv::OpULessThan, builder.convert(index, jit::kI32), builder.integer(type.length));
        isInside = isInside == kNone ? fits : builder.compute(spv::OpLogicalAnd, isInside, fits);
    }
    if (home == Home::Memory || home == Home::Descriptors) return advance(builder, index, stride, mayBeNegative);

    // What lies beyond a private variable is undefined, and must not be another variable.
    if (known) index = builder.integer(static_cast<uint32_t>(std::min<uint64_t>(*known, type.length - 1)));
    advance(builder, index, stride, mayBeNegative);
    if (known || (home != Home::Cells && home != Home::Input) || stride == 0) return;
    const std::vector<uint32_t> outer = std::exchange(choices, {});
    for (const uint32_t choice : outer) {
        for (uint32_t i = 0; i < type.length; ++i) choices.push_back(choice + i * stride);
    }
}

void Pointer::advance(Builder& builder, Scalar index, uint32_t stride, bool mayBeNegative) {
    if (!builder.type(index).isInteger()) rejectShader("an index is no integer");
    // An offset from a device address is unsigned, so that it reaches 4 GiB. Any other step moves the address itself.
    if (space == Space::Physical && builder.known(index) != 0 && (mayBeNegative || builder.type(index).bits == 64)) {
        base = builder.addOne({.op = Op::StepAddress, .strideBytes = stride, .inputs = {base, index}}, jit::kI64);
        return;
    }
    const Scalar distance = builder.compute(spv::OpIMul, builder.convert(index, jit::kI32), builder.integer(stride));
    if (const std::optional<uint64_t> known = builder.known(distance)) {
        offset += static_cast<uint32_t>(*known);
    } else {
        dynamicOffset = dynamicOffset == kNone ? distance : builder.compute(spv::OpIAdd, dynamicOffset, distance);
    }
}

Scalar Pointer::totalOffset(Builder& builder) const {
    const Scalar fixed = builder.integer(offset);
    return dynamicOffset == kNone ? fixed : builder.compute(spv::OpIAdd, dynamicOffset, fixed);
}

std::vector<uint32_t> Pointer::componentOffsets() const {
    if (pointee->componentCount > kMaxValueComponents)
        rejectShader(formatText("type %%%u is too large to copy", pointee->id));
    std::vector<uint32_t> offsets;
    offsets.reserve(std::min(pointee->componentCount, kMaxValueComponents));
    layout.appendOffsets(*pointee, offset, offsets);
    return offsets;
}

}  // namespace frisket::ir
