// Lowering: untyped pointers. Each instruction names a type, and then does what its typed form does.
#include "base/error.h"
#include "shader/lower/lowering.h"

namespace frisket::ir {
namespace {

const ShaderType kByte{.kind = ShaderType::Kind::Int, .bits = 8, .componentCount = 1};
const ShaderType kWord{.kind = ShaderType::Kind::Int, .bits = 32, .componentCount = 1};

// for (i = first; i < end; i += step) body(i)
void addLoop(Builder& builder, Scalar first, Scalar end, uint32_t step, FunctionRef<void(Scalar)> body) {
    if (first == end) return;
    const uint32_t counter = builder.addCells({first});
    Label header, inside, exit;
    builder.beginLoop(header, {counter});
    builder.endBlock(builder.compute(spv::OpULessThan, builder.cell(counter), end), {{.value = 0, .successor = 1}});
    builder.addEdge(inside);
    builder.addEdge(exit);
    builder.enter(inside, builder.cellCount());
    body(builder.cell(counter));
    builder.setCell(counter, builder.compute(spv::OpIAdd, builder.cell(counter), builder.integer(step)));
    builder.jump(header);
    builder.enter(exit, counter);
}

}  // namespace

void Lowering::retype(Pointer& pointer, const ShaderType& type) {
    if (pointer.pointee == &type) return;
    if (pointer.home != Home::Memory && pointer.home != Home::Descriptors)
        rejectShader("an untyped pointer leads to memory that has no explicit layout");
    pointer.pointee = &type;
    pointer.elementStride = 0;
    if (pointer.home == Home::Memory) pointer.layout = Layout::decorated();
    openBuffer(pointer);
}

Pointer Lowering::pointerTo(Id id, const ShaderType& type) {
    Pointer result = pointer(id);
    if (definition(id).type->isUntyped) retype(result, type);
    return result;
}

bool Lowering::lowerUntypedInstruction(const Instruction& instruction) {
    const auto typeOf = [&](size_t index) -> const ShaderType& { return *definition(instruction.operand(index)).type; };
    // Operand 0 is the type of what operand 1 points at, whatever that pointer's own type says.
    const auto base = [&] {
        Pointer result = pointer(instruction.operand(1));
        retype(result, module_.type(instruction.operand(0)));
        return result;
    };
    switch (instruction.opcode) {
        case spv::OpLoad:
            defineValue(instruction, loadValue(pointerTo(instruction.operand(0), *instruction.type)));
            break;
        case spv::OpStore:
            storeValue(pointerTo(instruction.operand(0), typeOf(1)), definition(instruction.operand(1)));
            break;
        case spv::OpCopyMemory: {
            const ShaderType& type = *pointer(instruction.operand(typeOf(0).isUntyped ? 1 : 0)).pointee;
            storeValue(pointerTo(instruction.operand(0), type), loadValue(pointerTo(instruction.operand(1), type)));
            break;
        }
        case spv::OpCopyMemorySized: lowerSizedCopy(instruction); break;
        case spv::OpUntypedAccessChainKHR:
        case spv::OpUntypedInBoundsAccessChainKHR:
            lowerAccessChain(instruction, base(), 1, /*stepsPointer=*/false);
            break;
        case spv::OpUntypedPtrAccessChainKHR:
        case spv::OpUntypedInBoundsPtrAccessChainKHR:
            lowerAccessChain(instruction, base(), 1, /*stepsPointer=*/true);
            break;
        case spv::OpUntypedArrayLengthKHR: lowerArrayLength(instruction, base(), instruction.operand(2)); break;
        case spv::OpUntypedImageTexelPointerEXT: lowerTexelPointer(instruction, base(), 2); break;
        case spv::OpBufferPointerEXT: lowerBufferPointer(instruction); break;
        case spv::OpUntypedPrefetchKHR: break;
        case spv::OpBitcast: {
            const ShaderType& type = *instruction.type;
            if (type.kind != ShaderType::Kind::Pointer || type.storageClass == spv::StorageClassPhysicalStorageBuffer)
                return false;
            Pointer result = pointer(instruction.operand(0));
            if (!type.isUntyped) retype(result, *type.element);
            definePointer(instruction, std::move(result));
            break;
        }
        default: return false;
    }
    return true;
}

// Whole words, and then the bytes that are left.
void Lowering::lowerSizedCopy(const Instruction& instruction) {
    const Scalar sizeBytes = builder_.convert(scalarOperand(instruction, 2), jit::kI32, /*isSigned=*/false);
    const std::optional<uint64_t> known = builder_.known(sizeBytes);
    const Scalar wordsEnd = known ? builder_.integer(static_cast<uint32_t>(*known) & ~3U)
                                  : builder_.compute(spv::OpBitwiseAnd, sizeBytes, builder_.integer(~3U));
    const auto copyAs = [&](const ShaderType& type, Scalar first, Scalar end) {
        std::vector<Pointer> sides{pointer(instruction.operand(0)), pointer(instruction.operand(1))};
        addLoop(builder_, first, end, type.bits / 8, [&](Scalar offsetBytes) {
            for (Pointer& side : sides) {
                retype(side, type);
                side.advance(builder_, offsetBytes, 1, /*mayBeNegative=*/false);
            }
            store(sides[0], load(sides[1]));
        });
    };
    copyAs(kWord, builder_.integer(0), wordsEnd);
    copyAs(kByte, wordsEnd, sizeBytes);
}

}  // namespace frisket::ir
