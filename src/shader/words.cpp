#define SPV_ENABLE_UTILITY_CODE
#include "shader/words.h"

#include <cstring>

#include "base/error.h"

namespace frisket {
namespace {

constexpr size_t kHeaderWords = 5;
constexpr uint32_t kNewestVersion = 0x00010600;
constexpr uint32_t kMaxIdBound = 4194303;  // SPIR-V's universal limit.

bool isDebugInformation(spv::Op opcode) {
    switch (opcode) {
        case spv::OpNop:
        case spv::OpSource:
        case spv::OpSourceContinued:
        case spv::OpSourceExtension:
        case spv::OpName:
        case spv::OpMemberName:
        case spv::OpString:
        case spv::OpLine:
        case spv::OpNoLine:
        case spv::OpModuleProcessed:
        case spv::OpDecorateString:
        case spv::OpMemberDecorateString: return true;
        default: return false;
    }
}

// The enumerations of spirv.hpp have 31 bits, so no larger word may become one.
void checkEnumerants(const RawInstruction& instruction) {
    const auto check = [&](size_t index) {
        if (index >= instruction.operands.size() || instruction.operands[index] <= INT32_MAX) return;
        rejectShader(formatText("0x%x is no enumerant, in an instruction with opcode %u", instruction.operands[index],
                                instruction.opcode));
    };
    const auto checkDecoration = [&](size_t index) {
        check(index);
        if (instruction.operand(index) == spv::DecorationBuiltIn) check(index + 1);
    };
    switch (instruction.opcode) {
        case spv::OpDecorate: return checkDecoration(1);
        case spv::OpMemberDecorate: return checkDecoration(2);
        case spv::OpTypeImage: check(6); [[fallthrough]];
        case spv::OpExecutionMode:
        case spv::OpExecutionModeId:
        case spv::OpTypeForwardPointer: return check(1);
        case spv::OpSpecConstantOp:
        case spv::OpTypePointer: return check(0);
        default: return;
    }
}

RawInstruction decode(const Binary& binary, std::span<const uint32_t> words) {
    RawInstruction instruction{.opcode = static_cast<spv::Op>(words[0] & spv::OpCodeMask), .words = words};
    instruction.operands = words.subspan(1);
    const auto takeId = [&] {
        const Id id = binary.checked(instruction.operand(0));
        instruction.operands = instruction.operands.subspan(1);
        return id;
    };
    bool hasResult = false;
    bool hasType = false;
    spv::HasResultAndType(instruction.opcode, &hasResult, &hasType);
    if (hasType) instruction.type = takeId();
    if (hasResult) instruction.result = takeId();
    checkEnumerants(instruction);
    return instruction;
}

}  // namespace

uint32_t RawInstruction::operand(size_t index) const {
    if (index >= operands.size()) rejectShader(formatText("an instruction with opcode %u is too short", opcode));
    return operands[index];
}

std::string RawInstruction::text(size_t firstOperand) const {
    operand(firstOperand);
    const std::span<const uint32_t> rest = operands.subspan(firstOperand);
    const auto* characters = reinterpret_cast<const char*>(rest.data());
    if (std::memchr(characters, 0, rest.size_bytes()) == nullptr) rejectShader("a string has no end");
    return characters;
}

Id Binary::checked(Id id) const {
    if (id == 0 || id >= idBound) rejectShader(formatText("ID %u is outside the module's bound of %u", id, idBound));
    return id;
}

Binary splitIntoInstructions(std::span<const uint32_t> spirv) {
    if (!spirv.empty() && spirv[0] == __builtin_bswap32(spv::MagicNumber))
        rejectShader("the code is in the wrong byte order");
    if (spirv.size() < kHeaderWords || spirv[0] != spv::MagicNumber) rejectShader("the code has no SPIR-V header");
    if (spirv[1] > kNewestVersion) rejectShader(formatText("SPIR-V version 0x%08x is newer than 1.6", spirv[1]));
    if (spirv[3] > kMaxIdBound) rejectShader(formatText("the ID bound %u is too large", spirv[3]));

    Binary binary{.header = spirv.first(kHeaderWords), .idBound = spirv[3]};
    std::vector<bool> defined(binary.idBound);
    for (size_t position = kHeaderWords; position < spirv.size();) {
        const size_t wordCount = spirv[position] >> spv::WordCountShift;
        if (wordCount == 0 || wordCount > spirv.size() - position) {
            rejectShader(formatText("the instruction at word %zu has a wrong length", position));
        }
        const RawInstruction instruction = decode(binary, spirv.subspan(position, wordCount));
        position += wordCount;
        if (instruction.result != 0) {
            if (defined[instruction.result]) rejectShader(formatText("%%%u is defined twice", instruction.result));
            defined[instruction.result] = true;
        }
        if (!isDebugInformation(instruction.opcode)) binary.instructions.push_back(instruction);
    }
    return binary;
}

}  // namespace frisket
