#include "shader/spirv/offered.h"

#include <algorithm>

#include "base/error.h"
#include "shader/spirv/words.h"

namespace frisket {
namespace {

struct Capability {
    uint32_t number;
    bool isOffered;
    const char* name;
    const char* extension;  // Empty for one of SPIR-V itself.
};

#include "offered_tables.inc"

std::string describeCapability(uint32_t number) {
    const Capability* known = std::ranges::find(kCapabilities, number, &Capability::number);
    if (known == std::end(kCapabilities)) return formatText("capability %u is not supported", number);
    if (known->isOffered) return {};
    return formatText("the capability %s is not supported%s%s", known->name,
                      *known->extension != 0 ? ": it belongs to " : "", known->extension);
}

std::string describeExtension(const std::string& name) {
    return std::ranges::count(kOfferedExtensions, name) != 0 ? "" : "the extension " + name + " is not supported";
}

}  // namespace

std::string describeWhatIsNotOffered(std::span<const uint32_t> spirv) {
    const Binary binary = splitIntoInstructions(spirv);
    for (const RawInstruction& instruction : binary.instructions) {
        std::string description;
        if (instruction.opcode == spv::OpCapability) description = describeCapability(instruction.operand(0));
        if (instruction.opcode == spv::OpExtension) description = describeExtension(instruction.text(0));
        if (!description.empty()) return description;
    }
    return {};
}

}  // namespace frisket
