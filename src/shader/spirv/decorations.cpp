#include "shader/spirv/decorations.h"

#include "base/error.h"
#include "shader/spirv/words.h"

namespace frisket {
namespace {

constexpr uint32_t kMaxMembers = 16383;  // SPIR-V's universal limit.
// Decoration groups can multiply a small module's decorations.
constexpr size_t kMaxCopies = size_t{1} << 20;

uint32_t checkedMember(uint32_t member) {
    if (member >= kMaxMembers) rejectShader(formatText("member %u is decorated, but no structure has it", member));
    return member;
}

}  // namespace

void Decorations::read(const RawInstruction& instruction) {
    const std::span<const uint32_t> operands = instruction.operands;
    const auto addFrom = [&](size_t index, uint32_t member) {
        const auto decoration = instruction.enumerant<spv::Decoration>(index);
        if (decoration == spv::DecorationBuiltIn) instruction.enumerant<spv::BuiltIn>(index + 1);
        add(operands[0], member, decoration, index + 1 < operands.size() ? operands[index + 1] : 0);
    };
    switch (instruction.opcode) {
        case spv::OpDecorateId:
        case spv::OpDecorate: return addFrom(1, kNoMember);
        case spv::OpMemberDecorateIdEXT:
        case spv::OpMemberDecorate: return addFrom(2, checkedMember(instruction.operand(1)));
        case spv::OpGroupDecorate:
            for (const Id target : operands.subspan(1)) copyGroup(operands[0], target, kNoMember);
            return;
        case spv::OpGroupMemberDecorate:
            for (size_t i = 1; i < operands.size(); i += 2) {
                copyGroup(operands[0], operands[i], checkedMember(instruction.operand(i + 1)));
            }
            return;
        default: return;
    }
}

void Decorations::copyGroup(Id group, Id target, uint32_t member) {
    for (auto entry = values_.lower_bound({group, kNoMember, 0}); entry != values_.end() && entry->first[0] == group;
         ++entry) {
        if (++copyCount_ > kMaxCopies) rejectShader("the decoration groups are too large");
        values_[{target, member, entry->first[2]}] = entry->second;
    }
}

}  // namespace frisket
