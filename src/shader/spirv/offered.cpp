#include "shader/spirv/offered.h"

#include <algorithm>

#include "base/error.h"

namespace frisket {
namespace {

struct Capability {
    uint32_t number;
    bool isOffered;
    const char* name;
    const char* extension;  // Empty for one of SPIR-V itself.
};

#include "offered_tables.inc"

void checkCapability(uint32_t number) {
    const Capability* known = std::ranges::find(kCapabilities, number, &Capability::number);
    if (known == std::end(kCapabilities)) rejectShader(formatText("capability %u is not supported", number));
    if (known->isOffered) return;
    rejectShader(formatText("the capability %s is not supported%s%s", known->name,
                            *known->extension != 0 ? ": it belongs to " : "", known->extension));
}

void checkExtension(const std::string& name) {
    if (std::ranges::count(kOfferedExtensions, name) == 0) rejectShader("the extension " + name + " is not supported");
}

}  // namespace

void rejectWhatIsNotOffered(const Binary& binary) {
    for (const RawInstruction& instruction : binary.instructions) {
        if (instruction.opcode == spv::OpCapability) checkCapability(instruction.operand(0));
        if (instruction.opcode == spv::OpExtension) checkExtension(instruction.text(0));
    }
}

}  // namespace frisket
