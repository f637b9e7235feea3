#include "shader/spirv/fast_math.h"

namespace frisket {
namespace {

// The modes that FPFastMathDefault gives, by the width of their float.
using DefaultModes = std::map<uint32_t, uint32_t>;

DefaultModes findDefaultModes(const Module& module) {
    DefaultModes defaults;
    for (const ModeDeclaration& declaration : module.modes) {
        if (declaration.mode != spv::ExecutionModeFPFastMathDefault) continue;
        if (declaration.operands.size() != 2 || !module.constant(declaration.operands[1]).type->isScalar()) {
            rejectShader("FPFastMathDefault needs a type and a scalar constant");
        }
        defaults[module.type(declaration.operands[0]).bits] =
            static_cast<uint32_t>(module.constant(declaration.operands[1]).bits[0]);
    }
    return defaults;
}

// Once an entry point has a default for any width, the widths that have none allow nothing.
std::optional<uint32_t> modeOf(const Module& module, const DefaultModes& defaults, const Instruction& instruction) {
    const std::optional<uint32_t> own = module.decorations.find(instruction.result, spv::DecorationFPFastMathMode);
    if (own || defaults.empty()) return own;
    const auto found = defaults.find(instruction.type->bits);
    return found != defaults.end() ? found->second : 0;
}

void decorate(Id result, uint32_t mode, Decorations& decorations) {
    decorations.add(result, Decorations::kNoMember, spv::DecorationFPFastMathMode, mode);
    if ((mode & spv::FPFastMathModeAllowContractMask) != 0) return;
    decorations.add(result, Decorations::kNoMember, spv::DecorationNoContraction, 0);
}

}  // namespace

void applyFastMathModes(Module& module) {
    const DefaultModes defaults = findDefaultModes(module);
    for (const auto& [id, function] : module.functions) {
        for (const SpirvBlock& block : function.blocks) {
            for (const Instruction& instruction : block.instructions) {
                if (instruction.type == nullptr || instruction.type->scalar().kind != ShaderType::Kind::Float) continue;
                const std::optional<uint32_t> mode = modeOf(module, defaults, instruction);
                if (mode) decorate(instruction.result, *mode, module.decorations);
            }
        }
    }
}

}  // namespace frisket
