// Lowering: loads and stores of whole values. Large ones are read in place (in_place.h), or copied by a loop.
#include <algorithm>

#include "base/error.h"
#include "shader/lower/lowering.h"

namespace frisket::ir {
namespace {

// A copy of more components than this is a loop.
constexpr uint32_t kMaxUnrolledComponents = 64;

bool isAggregate(const ShaderType& type) { return type.kind == ShaderType::Kind::Struct || type.isArray(); }

// Whether a loop can go through what the pointer points at.
bool isInMemory(const Pointer& pointer) { return pointer.home == Home::Array || pointer.home == Home::Memory; }

// Drops the link to the variable's known contents: for a pointer that may outlive the variable, or whose caller notes
// the stores itself.
Pointer withoutState(Pointer pointer) {
    pointer.stateCell = kNone;
    return pointer;
}

Origin originAt(const Pointer& lasting) { return {std::make_shared<const Source>(Source{withoutState(lasting)})}; }

}  // namespace

Lowering::Definition Lowering::loadValue(const Pointer& pointer) {
    const ShaderType& type = *pointer.pointee;
    if (type.componentCount >= kUncountable) rejectShader(formatText("type %%%u is too large to copy", type.id));
    // A variable in registers is read from there, even if memory has the same value. Its origin is still noted, for the
    // variables that the value is copied to.
    const bool usesSource = pointer.home != Home::Cells;
    const std::optional<Pointer> lasting = usesSource || isAggregate(type) ? findLasting(pointer) : std::nullopt;
    Definition result{
        .type = &type,
        .origin = lasting && isAggregate(type) && type.componentCount != 0 ? originAt(*lasting) : Origin()};
    if (!isLarge(type) || (!lasting && !isInMemory(pointer))) {
        result.scalars = lasting && usesSource ? loadAs(type, *lasting) : load(pointer);
    } else if (!lasting) {
        const Pointer snapshot = addArray(type);
        copy(snapshot, withoutState(pointer));
        result.origin = {std::make_shared<const Source>(Source{snapshot, withoutState(pointer), builder_.now()})};
    }
    return result;
}

// The value of a temporary from addArray. Nothing writes to it any more, so it can be read in place without a copy.
Lowering::Definition Lowering::loadTemporary(const Pointer& array) {
    return {.type = array.pointee, .origin = originAt(findLasting(array).value_or(array))};
}

// Memory that holds what `pointer` points at now, and that will not change.
std::optional<Pointer> Lowering::findLasting(const Pointer& pointer) {
    if (pointer.stateCell == kNone) return pointer.isUnchanging ? std::optional(pointer) : std::nullopt;
    const uint64_t state = builder_.known(builder_.cell(pointer.stateCell)).value_or(0);
    if (state == 0) return std::nullopt;
    if (pointer.home == Home::Values) return withoutState(pointer);

    const auto [type, first] = pointer.reach();
    const Origin origin = knownContents_[state].find(first, type->componentCount);
    if (!origin) return std::nullopt;
    std::optional<Pointer> result = pointToPart(builder_, origin.source->lasting, origin.firstComponent, *type);
    if (!result) return std::nullopt;
    for (Scalar index : pointer.runTimeIndices) {
        // An index beyond a private variable is harmless, and must stay so where a buffer stands in for the variable.
        if (isSequence(*result->pointee) && result->home == Home::Memory) {
            index = builder_.convert(index, jit::kI32);
            const Scalar fits = builder_.compute(spv::OpULessThan, index, builder_.integer(result->pointee->length));
            index = builder_.select(fits, index, builder_.integer(0));
        }
        result->step(builder_, index);
    }
    return result;
}

// Where a value that is read in place lies now. `target` is where it is about to be copied, if anywhere.
Pointer Lowering::locate(const Definition& value, const Pointer* target) {
    const Source& source = *value.origin.source;
    // Two buffers may overlap, and then a loop would read what it has written.
    const bool mayOverlap =
        source.original && source.original->home == Home::Memory && target != nullptr && target->home == Home::Memory;
    const bool isIntact = source.original && source.loadedAt == builder_.now() && !mayOverlap;
    const std::optional<Pointer> part =
        pointToPart(builder_, isIntact ? *source.original : source.lasting, value.origin.firstComponent, *value.type);
    if (!part) rejectShader(formatText("a value does not have type %%%u", value.type->id));
    return *part;
}

// Turns integers of the source into bools where `type` has those.
Scalars Lowering::loadAs(const ShaderType& type, const Pointer& source) {
    Scalars scalars = load(source);
    if (&type == source.pointee) return scalars;
    const std::vector<jit::Type> types = scalarTypes(type);
    for (size_t i = 0; i < scalars.size(); ++i) {
        if (types[i].isBool()) scalars[i] = builder_.convert(scalars[i], jit::kBool);
    }
    return scalars;
}

// `x != 0` is how front ends read a bool from a buffer. The result keeps the origin of x, so that a structure that is
// put together from it can still be read in place.
void Lowering::lowerNotEqual(const Instruction& instruction) {
    define(instruction, addFamilyNode(instruction));
    const Definition& number = definition(instruction.operand(0));
    const Scalars other = operand(instruction, 1);
    if (number.origin &&
        pointToPart(builder_, number.origin.source->lasting, number.origin.firstComponent, *instruction.type) &&
        std::ranges::all_of(other, [&](Scalar scalar) { return builder_.known(scalar) == 0; })) {
        definitions_[instruction.result].origin = number.origin;
    }
}

Scalars Lowering::scalarsOf(const Definition& value) {
    builder_.spend(value.scalars.size());
    if (value.pointer) {
        Scalars parts = flatten(*value.pointer);
        if (parts.size() == value.type->componentCount) return parts;
        // A buffer that is mapped to a device address.
        return {builder_.reinterpret({value.pointer->base}, jit::kPointer), value.pointer->totalOffset(builder_),
                builder_.integer(INT32_MAX)};
    }
    return value.isInPlace() ? loadAs(*value.type, locate(value)) : value.scalars;
}

void Lowering::storeValue(const Pointer& target, const Definition& value) {
    // Every store to a constant variable is of its constant.
    if (target.home == Home::Values) return noteStore(target, {});
    if (value.origin && value.type->componentCount > kMaxUnrolledComponents && isInMemory(target)) {
        if (!matchLogically(*target.pointee, *value.type))
            rejectShader(formatText("a value of another type is stored as type %%%u", target.pointee->id));
        copy(withoutState(target), locate(value, &target));
    } else {
        store(target, scalarsOf(value));
    }
    noteStore(target, value.origin);
}

void Lowering::noteStore(const Pointer& target, const Origin& origin) {
    if (target.stateCell == kNone) return;
    if (target.home == Home::Values) return builder_.setCell(target.stateCell, builder_.constant(jit::kBool, 1));
    // A source with an `original` is a snapshot of changing memory. Reading that in place of the variable would gain
    // nothing, and would keep both arrays alive.
    const bool isWorthNoting = origin && !origin.source->original && target.runTimeIndices.empty();
    KnownContents contents = knownContents_[builder_.known(builder_.cell(target.stateCell)).value_or(0)];
    const auto [type, first] = target.reach();
    contents.overwrite(first, type->componentCount, isWorthNoting ? origin : Origin());
    if (contents.isEmpty()) return builder_.setCell(target.stateCell, builder_.integer(0));
    builder_.setCell(target.stateCell, builder_.integer(static_cast<uint32_t>(knownContents_.size())));
    knownContents_.push_back(std::move(contents));
}

void Lowering::copy(const Pointer& target, const Pointer& source) {
    const ShaderType& type = *target.pointee;
    if (type.componentCount <= kMaxUnrolledComponents || !isAggregate(type)) return store(target, loadAs(type, source));
    const auto copyPart = [&](Scalar index) {
        // On the heap, since types nest deeply and a caller's stack may be small.
        std::vector<Pointer> parts{target, source};
        for (Pointer& part : parts) part.step(builder_, index);
        copy(parts[0], parts[1]);
    };
    const auto partCount = static_cast<uint32_t>(type.isArray() ? type.length : type.members.size());
    if (type.isArray() && partCount > 1)
        return builder_.addCopyLoop(partCount, target.home == Home::Array ? target.first : kNone, copyPart);
    for (uint32_t index = 0; index < partCount; ++index) copyPart(builder_.integer(index));
}

Lowering::Definition Lowering::extractPart(const Definition& composite, std::span<const uint32_t> indices) {
    const CompositePart part = findPart(*composite.type, indices);
    if (composite.pointer) rejectShader("a pointer is used as a composite");
    Definition result{.type = part.type};
    if (part.type->componentCount == 0) return result;
    if (composite.origin) result.origin = composite.origin + part.firstComponent;
    if (!composite.isInPlace()) {
        const auto first = composite.scalars.begin() + part.firstComponent;
        result.scalars.assign(first, first + part.type->componentCount);
    } else if (!isLarge(*part.type)) {
        result.scalars = loadAs(*part.type, locate(result));
    }
    return result;
}

void Lowering::lowerConstruct(const Instruction& instruction) {
    const ShaderType& type = *instruction.type;
    // Some front ends change a value's layout by taking it apart and putting it together again.
    Origin origin =
        isAggregate(type) && type.componentCount != 0 ? definition(instruction.operand(0)).origin : Origin();
    uint32_t componentCount = 0;
    bool hasLargePart = false;
    for (const Id id : instruction.operands) {
        const Definition& part = definition(id);
        if (part.origin != origin + componentCount) origin = {};
        componentCount += part.type->componentCount;
        hasLargePart |= part.isInPlace();
    }
    if (origin && !pointToPart(builder_, origin.source->lasting, origin.firstComponent, type)) origin = {};
    if (origin && isLarge(type)) return defineValue(instruction, {.type = &type, .origin = origin});

    if (hasLargePart && isAggregate(type)) {
        const Pointer whole = addArray(type);
        for (uint32_t index = 0; index < instruction.operands.size(); ++index) {
            Pointer part = whole;
            part.step(builder_, builder_.integer(index));
            storeValue(part, definition(instruction.operand(index)));
        }
        return defineValue(instruction, loadTemporary(whole));
    }
    Scalars scalars;
    for (const Id id : instruction.operands) {
        for (const Scalar scalar : value(id)) scalars.push_back(scalar);
    }
    define(instruction, std::move(scalars));
    definitions_[instruction.result].origin = origin;
}

Lowering::Definition Lowering::constantValue(const Constant& constant) {
    const ShaderType& type = *constant.type;
    if (isAggregate(type)) return loadValue(constantPointer(constant));
    Definition result{.type = &type};
    for (const jit::Type scalar : scalarTypes(type))
        result.scalars.push_back(builder_.constant(scalar, constant.bits[result.scalars.size()]));
    return result;
}

}  // namespace frisket::ir
