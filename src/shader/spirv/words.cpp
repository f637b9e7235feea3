#include "shader/spirv/words.h"

#include <cstring>

#include "base/error.h"
#include "shader/spirv/grammar.h"

namespace frisket {
namespace {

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

void checkOperands(const Binary& binary, const RawInstruction& instruction, const InstructionGrammar& grammar) {
    if (grammar.requiredOperands != 0) instruction.operand(grammar.requiredOperands - 1);
    // The core grammar calls every operand of an extended instruction an ID, but some sets have literals.
    if (instruction.opcode == spv::OpExtInst) return;
    for (size_t i = 0; i < instruction.operands.size(); ++i) {
        if (grammar.isIdOperand(i)) binary.checked(instruction.operands[i]);
    }
}

RawInstruction decode(const Binary& binary, std::span<const uint32_t> words) {
    RawInstruction instruction{.opcode = static_cast<spv::Op>(words[0] & spv::OpCodeMask),
                               .operands = words.subspan(1)};
    const auto takeId = [&] {
        const Id id = binary.checked(instruction.operand(0));
        instruction.operands = instruction.operands.subspan(1);
        return id;
    };
    const InstructionGrammar& grammar = grammarOf(instruction.opcode);
    if (grammar.hasType) instruction.type = takeId();
    if (grammar.hasResult) instruction.result = takeId();
    if (!isDebugInformation(instruction.opcode)) checkOperands(binary, instruction, grammar);
    return instruction;
}

}  // namespace

uint32_t RawInstruction::operand(size_t index) const {
    if (index >= operands.size()) rejectShader(nameOf(opcode) + " has too few operands");
    return operands[index];
}

// The enumerations of spirv.hpp have 31 bits, so no larger word may become one.
uint32_t RawInstruction::enumerantWord(size_t index) const {
    const uint32_t word = operand(index);
    if (word > INT32_MAX) rejectShader(formatText("0x%x is no enumerant, in %s", word, nameOf(opcode).c_str()));
    return word;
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
    if (spirv.size() < kSpirvHeaderWords || spirv[0] != spv::MagicNumber) rejectShader("the code has no SPIR-V header");
    if (spirv[1] > kNewestVersion) rejectShader(formatText("SPIR-V version 0x%08x is newer than 1.6", spirv[1]));
    if (spirv[3] > kMaxIdBound) rejectShader(formatText("the ID bound %u is too large", spirv[3]));

    Binary binary{.idBound = spirv[3]};
    std::vector<bool> defined(binary.idBound);
    for (size_t position = kSpirvHeaderWords; position < spirv.size();) {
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
