// Lowering: loads and stores, for each place where a variable can live.
#include <algorithm>
#include <cstring>

#include "base/error.h"
#include "shader/lower/lowering.h"

namespace frisket::ir {
namespace {

using Kind = ShaderType::Kind;

const ShaderType& innermostElement(const ShaderType& type) {
    return type.kind == Kind::Array ? innermostElement(*type.element) : type;
}

}  // namespace

Scalars Lowering::load(const Pointer& pointer) {
    switch (pointer.home) {
        case Home::Cells:
            return choose(pointer, [&](uint32_t offset) { return builder_.cell(pointer.first + offset); });
        case Home::Input:
            return choose(pointer, [&](uint32_t offset) { return readInput(pointer.first + offset, pointer.vertex); });
        case Home::Values: {
            Scalars values = loadConstant(pointer);
            if (pointer.stateCell == kNone) return values;
            // Until its constant is stored, the variable is zero like any other.
            for (Scalar& value : values)
                value = builder_.select(builder_.cell(pointer.stateCell), value,
                                        builder_.constant(builder_.type(value), 0));
            return values;
        }
        case Home::Descriptors: return loadDescriptors(pointer);
        case Home::Array:
        case Home::Memory: break;
        case Home::Vertices: {
            Scalars values;
            for (uint32_t vertex = 0; vertex < pointer.pointee->length; ++vertex) {
                for (uint32_t i = 0; i < pointer.pointee->element->componentCount; ++i) {
                    values.push_back(readInput(pointer.first + i, builder_.integer(vertex)));
                }
            }
            return values;
        }
    }
    if (pointer.pointee->componentCount == 0) return {};
    if (const Kind kind = pointer.pointee->kind;
        pointer.home == Home::Memory && (kind == Kind::Image || kind == Kind::Sampler)) {
        const Op op = kind == Kind::Image ? Op::ImageDescriptor : Op::SamplerDescriptor;
        return {builder_.addOne(heapNode(op, pointer), jit::kPointer)};
    }
    return builder_.add(memoryNode(pointer.home == Home::Array ? Op::LoadArray : Op::Load, pointer),
                        scalarTypes(*pointer.pointee));
}

void Lowering::store(const Pointer& pointer, const Scalars& values) {
    if (!builder_.haveType(values, *pointer.pointee)) {
        rejectShader(formatText("a value of another type is stored as type %%%u", pointer.pointee->id));
    }
    if (pointer.home == Home::Cells) return storeCells(pointer, values);
    const bool isWritable =
        pointer.home == Home::Array ||
        (pointer.home == Home::Memory && pointer.space != Space::Uniform && pointer.space != Space::Constant);
    if (!isWritable) rejectShader("a store goes to something that can only be read");
    Node node = memoryNode(pointer.home == Home::Array ? Op::StoreArray : Op::Store, pointer);
    node.inputs.insert(node.inputs.end(), values.begin(), values.end());
    addWrite(std::move(node), pointer);
}

Scalars Lowering::addWrite(Node node, const Pointer& pointer, std::span<const jit::Type> resultTypes) {
    node.isConditional = pointer.isInside != kNone;
    if (node.isConditional) node.inputs.push_back(pointer.isInside);
    return builder_.add(std::move(node), resultTypes);
}

Node Lowering::memoryNode(Op op, const Pointer& pointer) {
    const Scalar offset = pointer.dynamicOffset != kNone ? pointer.dynamicOffset : builder_.integer(0);
    return {.op = op,
            .space = pointer.space,
            .isUnchanging = op == Op::Load && pointer.isUnchanging,
            .array = pointer.home == Home::Array ? pointer.first : kNone,
            .inputs = pointer.home == Home::Array ? Scalars{offset} : Scalars{pointer.base, offset, pointer.limit},
            .offsets = pointer.componentOffsets()};
}

// Registers cannot be indexed at run time. So this reads every component that the index may name, and selects.
Scalars Lowering::choose(const Pointer& pointer, FunctionRef<Scalar(uint32_t)> component) {
    const std::vector<uint32_t> offsets = pointer.componentOffsets();
    Scalars values(offsets.size());
    std::ranges::transform(offsets, values.begin(), component);
    for (const uint32_t choice : std::span(pointer.choices).subspan(1)) {
        const Scalar isChosen = builder_.compute(spv::OpIEqual, pointer.dynamicOffset, builder_.integer(choice));
        for (size_t i = 0; i < offsets.size(); ++i) {
            values[i] = builder_.select(isChosen, component(offsets[i] + choice), values[i]);
        }
    }
    return values;
}

void Lowering::storeCells(const Pointer& pointer, const Scalars& values) {
    const std::vector<uint32_t> offsets = pointer.componentOffsets();
    for (const uint32_t choice : pointer.choices) {
        const Scalar isChosen = pointer.choices.size() == 1
                                    ? builder_.constant(jit::kBool, 1)
                                    : builder_.compute(spv::OpIEqual, pointer.dynamicOffset, builder_.integer(choice));
        for (size_t i = 0; i < offsets.size(); ++i) {
            const uint32_t cell = pointer.first + offsets[i] + choice;
            builder_.setCell(cell, builder_.select(isChosen, values[i], builder_.cell(cell)));
            if (cell < isOutputWritten_.size()) isOutputWritten_[cell] = true;
        }
    }
}

Scalars Lowering::loadConstant(const Pointer& pointer) {
    ConstantTable& table = tables_[pointer.first];
    const Constant& constant = *table.constant;
    const std::vector<jit::Type> types = scalarTypes(*pointer.pointee);
    std::vector<uint32_t> offsets = pointer.componentOffsets();
    if (pointer.dynamicOffset == kNone || table.isZero) {
        Scalars values;
        for (size_t i = 0; i < types.size(); ++i)
            values.push_back(builder_.constant(types[i], constant.bits[offsets[i]]));
        return values;
    }

    const uint32_t unit = cellBytes(*constant.type);
    if (table.base == kNone) {
        std::vector<std::vector<std::byte>>& tables = builder_.body().tables;
        table.base = builder_.addToPrologue({.op = Op::Table, .table = static_cast<uint32_t>(tables.size())},
                                            {&jit::kPointer, 1})[0];
        std::vector<std::byte>& bytes = tables.emplace_back(constant.bits.size() * unit);
        for (size_t i = 0; i < constant.bits.size(); ++i) std::memcpy(&bytes[i * unit], &constant.bits[i], unit);
    }
    for (uint32_t& offset : offsets) offset *= unit;
    const Scalar offset = builder_.compute(spv::OpIMul, pointer.dynamicOffset, builder_.integer(unit));
    const Scalar limit = builder_.integer(static_cast<uint32_t>(constant.bits.size()) * unit);
    return builder_.add({.op = Op::Load,
                         .space = Space::Constant,
                         .isUnchanging = true,
                         .inputs = {table.base, offset, limit},
                         .offsets = offsets},
                        types);
}

Scalars Lowering::loadDescriptors(const Pointer& pointer) {
    const ShaderType& type = innermostElement(*pointer.pointee);
    const bool isStructure = type.kind == Kind::Int && type.bits == 64;
    if (type.kind != Kind::Image && type.kind != Kind::Sampler && type.kind != Kind::SampledImage && !isStructure) {
        rejectShader(formatText("variable %%%u cannot be loaded as a whole", pointer.variable));
    }
    Scalars values;
    for (const uint32_t offset : pointer.componentOffsets()) {
        Pointer element = pointer;
        element.offset = offset;
        if (type.image.dim == spv::DimSubpassData) {
            values.push_back(attachmentIndex(element));
            continue;
        }
        if (isStructure) {
            values.push_back(
                builder_.addOne(bindingNode(Op::Structure, pointer, element.totalOffset(builder_)), jit::kI64));
            continue;
        }
        const bool isSampler =
            type.kind == Kind::Sampler || (type.kind == Kind::SampledImage && values.size() % 2 == 1);
        const Op op = isSampler ? Op::SamplerDescriptor : Op::ImageDescriptor;
        Node node = bindingNode(op, pointer, element.totalOffset(builder_));
        node.isCombined = type.kind == Kind::SampledImage;
        values.push_back(builder_.addOne(std::move(node), jit::kPointer));
    }
    return values;
}

}  // namespace frisket::ir
