// Lowering: the instructions that make, compare or take a pointer.
#include <algorithm>

#include "base/error.h"
#include "shader/lower/lowering.h"
#include "shader/spirv/opcodes.h"

namespace frisket::ir {
namespace {

using Kind = ShaderType::Kind;

bool pointsToBuffers(const Module& module, const ShaderType& pointerType) {
    const ShaderType& pointee = *pointerType.element;
    return pointerType.storageClass == spv::StorageClassStorageBuffer && pointee.isArray() &&
           pointee.element->kind == Kind::Struct && module.decorations.find(pointee.element->id, spv::DecorationBlock);
}

// Whether the shader says that nobody writes a storage buffer while it runs.
bool isReadOnly(const Module& module, Id variable, const ShaderType& block) {
    const auto has = [&](Id id, spv::Decoration decoration, uint32_t member = Decorations::kNoMember) {
        return module.decorations.find(id, decoration, member).has_value();
    };
    const auto mayChange = [&](Id id, uint32_t member) {
        return has(id, spv::DecorationAliased, member) || has(id, spv::DecorationVolatile, member) ||
               has(id, spv::DecorationCoherent, member);
    };
    bool hasWritableMember = false;
    for (uint32_t member = 0; member < block.members.size(); ++member) {
        if (mayChange(block.id, member)) return false;
        hasWritableMember |= !has(block.id, spv::DecorationNonWritable, member);
    }
    return !mayChange(variable, Decorations::kNoMember) &&
           (!hasWritableMember || has(variable, spv::DecorationNonWritable));
}

}  // namespace

// Once a pointer into a binding has reached a block, it points into that buffer's memory.
void Lowering::openBuffer(Pointer& pointer) {
    if (pointer.home != Home::Descriptors || pointer.pointee->kind != Kind::Struct) return;
    if (pointer.chosenVariable != kNone) {
        const auto [base, limit] = selectBuffer(pointer);
        pointer = {.pointee = pointer.pointee, .layout = Layout::decorated(), .base = base, .limit = limit};
        return;
    }
    const ShaderType& variableType = *module_.variables.at(pointer.variable).type;
    const bool isStorage = variableType.storageClass == spv::StorageClassStorageBuffer ||
                           module_.decorations.find(pointer.pointee->id, spv::DecorationBufferBlock);
    Node node = bindingNode(Op::Buffer, pointer, pointer.totalOffset(builder_));
    const bool isAddress = node.mapping != kNone && builder_.body().mappings[node.mapping].givesAddress();
    const std::array types{isAddress ? jit::kI64 : jit::kPointer, jit::kI32};
    // An element of an array may not exist unless the shader really goes there.
    const Scalars buffer = variableType.element->isArray() ? builder_.add(std::move(node), types)
                                                           : builder_.addToPrologue(std::move(node), types);
    pointer = {.pointee = pointer.pointee,
               .layout = Layout::decorated(),
               .space = isAddress   ? Space::Physical
                        : isStorage ? Space::Storage
                                    : Space::Uniform,
               .base = buffer[0],
               .limit = buffer[1],
               .isUnchanging = !isStorage || isReadOnly(module_, pointer.variable, *pointer.pointee)};
}

// The base and limit of a buffer, out of all the arrays that the pointer may have been made from.
std::pair<Scalar, Scalar> Lowering::selectBuffer(const Pointer& pointer) {
    Scalar base = builder_.constant(jit::kPointer, 0);
    Scalar limit = builder_.integer(0);
    for (const auto& [id, variable] : module_.variables) {
        if (!pointsToBuffers(module_, *variable.type) || variable.type->element->element != pointer.pointee ||
            !uses_.isUsedAsValue(id)) {
            continue;
        }
        const Scalar isChosen = builder_.compute(spv::OpIEqual, pointer.chosenVariable, builder_.integer(id));
        const Scalar index = builder_.select(isChosen, pointer.totalOffset(builder_), builder_.integer(0));
        const Scalars buffer =
            builder_.add(bindingNode(Op::Buffer, {.variable = id}, index), std::array{jit::kPointer, jit::kI32});
        base = builder_.select(isChosen, buffer[0], base);
        limit = builder_.select(isChosen, buffer[1], limit);
    }
    return {base, limit};
}

Node Lowering::bindingNode(Op op, const Pointer& pointer, Scalar index) {
    const uint32_t set = module_.decorations.find(pointer.variable, spv::DecorationDescriptorSet).value_or(0);
    const uint32_t binding = module_.decorations.find(pointer.variable, spv::DecorationBinding).value_or(0);
    const uint32_t mapping = findMapping(pointer.variable, set, binding);
    Node node{.op = op, .set = set, .binding = binding, .mapping = mapping, .inputs = {index}};
    if (mapping != kNone && builder_.body().mappings[mapping].readsShaderRecord())
        node.inputs.push_back(shaderRecord());
    return node;
}

void Lowering::definePointer(const Instruction& instruction, Pointer pointer) {
    if (instruction.type->kind != Kind::Pointer) rejectShader(formatText("%%%u must be a pointer", instruction.result));
    definitions_[instruction.result] = {instruction.type, {}, std::make_shared<const Pointer>(std::move(pointer))};
}

Pointer Lowering::pointer(Id id) {
    const Definition& found = definition(id);
    if (found.pointer) return *found.pointer;
    if (found.type->kind != Kind::Pointer) rejectShader(formatText("%%%u is used as a pointer", id));

    if (pointsToBuffers(module_, *found.type)) {
        return {.pointee = found.type->element,
                .home = Home::Descriptors,
                .layout = Layout::descriptors(),
                .chosenVariable = found.scalars[1]};
    }
    Pointer pointer{.pointee = found.type->element, .layout = Layout::decorated(), .base = found.scalars[0]};
    if (found.type->storageClass == spv::StorageClassPhysicalStorageBuffer) {
        pointer.space = Space::Physical;
        pointer.limit = builder_.integer(0);
        return pointer;
    }
    pointer.dynamicOffset = found.scalars[1];
    pointer.limit = found.scalars[2];
    if (found.type->storageClass == spv::StorageClassWorkgroup) {
        pointer.space = Space::Shared;
        pointer.layout = sharedLayout(module_, kVariablePointerCellBytes);
    }
    return pointer;
}

Scalars Lowering::flatten(const Pointer& pointer) {
    // A whole array of buffers has no address: its variable's ID takes the place of the offset.
    if (pointer.home == Home::Descriptors && pointer.pointee->isArray()) {
        const Scalar variable =
            pointer.chosenVariable != kNone ? pointer.chosenVariable : builder_.integer(pointer.variable);
        return {builder_.constant(jit::kPointer, 0), variable, builder_.integer(0)};
    }
    if (pointer.home != Home::Memory)
        rejectShader("a pointer that is not into a buffer or shared memory is used as a value");
    const Scalar offset = pointer.totalOffset(builder_);
    if (pointer.space != Space::Physical) return {pointer.base, offset, pointer.limit};
    return {builder_.compute(spv::OpIAdd, pointer.base, builder_.convert(offset, jit::kI64, /*isSigned=*/false))};
}

bool Lowering::lowerPointerInstruction(const Instruction& instruction) {
    // Loads and stores are most of a shader, so their pointer is not copied.
    const auto target = [&] {
        const std::shared_ptr<const Pointer>& known = definition(instruction.operand(0)).pointer;
        return known ? known : std::make_shared<const Pointer>(pointer(instruction.operand(0)));
    };
    switch (instruction.opcode) {
        case spv::OpLoad: defineValue(instruction, loadValue(*target())); break;
        case spv::OpStore: storeValue(*target(), definition(instruction.operand(1))); break;
        case spv::OpCopyMemory:
            storeValue(pointer(instruction.operand(0)), loadValue(pointer(instruction.operand(1))));
            break;
        case spv::OpAccessChain:
        case spv::OpInBoundsAccessChain:
        case spv::OpPtrAccessChain:
        case spv::OpInBoundsPtrAccessChain:
            lowerAccessChain(instruction, pointer(instruction.operand(0)), 0, !isAccessChain(instruction.opcode));
            break;
        case spv::OpArrayLength: lowerArrayLength(instruction, *target(), instruction.operand(1)); break;
        case spv::OpPtrEqual:
        case spv::OpPtrNotEqual:
        case spv::OpPtrDiff: lowerPointerComparison(instruction); break;
        case spv::OpImageTexelPointer: lowerTexelPointer(instruction, *target(), 1); break;
        case spv::OpConvertUToPtr:
        case spv::OpConvertPtrToU: {
            const Scalars source = operand(instruction, 0);
            const std::vector<jit::Type> types = scalarTypes(*instruction.type);
            if (source.size() != 1 || types.size() != 1) rejectShader("only a device address converts to an integer");
            define(instruction, {builder_.convert(source[0], types[0], false)});
            break;
        }
        default: return false;
    }
    return true;
}

// `result` starts as the base. If the instruction `stepsPointer`, its first index goes to a neighbour of that.
void Lowering::lowerAccessChain(const Instruction& instruction, Pointer result, size_t baseOperand, bool stepsPointer) {
    size_t index = baseOperand + 1;
    if (stepsPointer) {
        if (result.home != Home::Memory)
            rejectShader(formatText("%%%u steps a pointer that has no address", instruction.result));
        const uint32_t stride = result.layout.pointerStride(*definition(instruction.operand(baseOperand)).type);
        result.advance(builder_, scalarOperand(instruction, index++), stride, /*mayBeNegative=*/true);
        result.isInside = kNone;  // A negative step can lead from beyond the array back into it.
    }
    for (; index < instruction.operands.size(); ++index) {
        if (result.home == Home::Vertices) {
            result.home = Home::Input;
            result.vertex = builder_.convert(scalarOperand(instruction, index), jit::kI32);
            result.pointee = result.pointee->element;
            continue;
        }
        result.step(builder_, scalarOperand(instruction, index), definition(instruction.operand(index)).type->isSigned);
        openBuffer(result);
    }
    definePointer(instruction, std::move(result));
}

void Lowering::lowerArrayLength(const Instruction& instruction, Pointer structure, uint32_t member) {
    Pointer array = std::move(structure);
    array.step(builder_, builder_.integer(member));
    if (array.home != Home::Memory || array.pointee->strideBytes == 0)
        rejectShader("only an array in a buffer has a length");
    const Scalar bytes = builder_.compute(spv::OpISub, array.limit, array.totalOffset(builder_));
    const Scalar length = builder_.compute(spv::OpUDiv, bytes, builder_.integer(array.pointee->strideBytes));
    // A buffer may end before its array begins.
    const Scalar isNegative = builder_.compute(spv::OpShiftRightLogical, bytes, builder_.integer(31));
    const Scalar exists = builder_.compute(spv::OpIEqual, isNegative, builder_.integer(0));
    define(instruction, {builder_.select(exists, length, builder_.integer(0))});
}

void Lowering::lowerPointerComparison(const Instruction& instruction) {
    const Pointer a = pointer(instruction.operand(0));
    const Pointer b = pointer(instruction.operand(1));
    const Scalars left = flatten(a);
    const Scalars right = flatten(b);
    if (left.size() != right.size()) rejectShader(formatText("%%%u compares unlike pointers", instruction.result));
    const size_t position = left.size() == 1 ? 0 : 1;
    if (instruction.opcode == spv::OpPtrDiff) {
        // Unlike OpPtrAccessChain, this needs no ArrayStride on the pointer: the array that both point into has one.
        const ShaderType& type = *definition(instruction.operand(0)).type;
        uint32_t stride = a.layout.pointerStride(type);
        if (stride == 0 && type.isUntyped) stride = 1;
        if (stride == 0) stride = std::max(a.elementStride, b.elementStride);
        if (stride == 0) stride = a.layout.extent(*a.pointee);
        const Scalar bytes = builder_.compute(spv::OpISub, left[position], right[position]);
        const Scalar count = builder_.compute(spv::OpSDiv, bytes, builder_.constant(builder_.type(bytes), stride));
        return define(instruction, {builder_.convert(count, jit::kI32.withBits(std::max(instruction.type->bits, 8U)))});
    }
    Scalar equal = builder_.compute(spv::OpIEqual, left[position], right[position]);
    if (position != 0) {
        const Scalar sameBase = builder_.addOne({.op = Op::SamePointer, .inputs = {left[0], right[0]}}, jit::kBool);
        equal = builder_.compute(spv::OpLogicalAnd, equal, sameBase);
    }
    if (instruction.opcode == spv::OpPtrNotEqual) {
        equal = builder_.compute(spv::OpLogicalNotEqual, equal, builder_.constant(jit::kBool, 1));
    }
    define(instruction, {equal});
}

void Lowering::lowerTexelPointer(const Instruction& instruction, const Pointer& image, size_t coordinateOperand) {
    if (image.pointee->kind != Kind::Image) rejectShader(formatText("%%%u points into no image", instruction.result));
    Node node{.op = Op::TexelPointer, .instruction = &instruction, .inputs = load(image)};
    node.operands.push_back({0, image.pointee, 0});
    addOperand(node, instruction.operand(coordinateOperand));
    addOperand(node, instruction.operand(coordinateOperand + 1));
    const Scalars texel = builder_.add(std::move(node), std::array{jit::kPointer, jit::kI32});
    definePointer(instruction, {.pointee = image.pointee->element,
                                .layout = Layout::decorated(),
                                .space = Space::Texel,
                                .base = texel[0],
                                .limit = texel[1]});
}

}  // namespace frisket::ir
