// The decorations of a module's IDs, and of the members of its structures.
#pragma once

#include <array>
#include <map>
#include <optional>

#include "shader/spirv/instruction.h"

namespace frisket {

struct RawInstruction;

// Only the first literal of a decoration is kept: none that the compiler reads has more.
class Decorations {
public:
    static constexpr uint32_t kNoMember = UINT32_MAX;

    // Takes the decorations that an instruction gives, if it gives any.
    void read(const RawInstruction& instruction);

    void add(Id id, uint32_t member, spv::Decoration decoration, uint32_t value) {
        values_[{id, member, static_cast<uint32_t>(decoration)}] = value;
    }
    std::optional<uint32_t> find(Id id, spv::Decoration decoration, uint32_t member = kNoMember) const {
        const auto found = values_.find({id, member, static_cast<uint32_t>(decoration)});
        return found != values_.end() ? std::optional(found->second) : std::nullopt;
    }

private:
    void copyGroup(Id group, Id target, uint32_t member);

    std::map<std::array<uint32_t, 3>, uint32_t> values_;  // By ID, member and decoration.
    size_t copyCount_ = 0;
};

}  // namespace frisket
