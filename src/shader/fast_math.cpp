#include "shader/fast_math.h"

namespace frisket {
namespace {

// The modes that FPFastMathDefault gives, by the width of their float.
using DefaultModes = std::map<uint32_t, uint64_t>;

DefaultModes findDefaultModes(const Module& module) {
    DefaultModes defaults;
    for (const ModeDeclaration& declaration : module.modes) {
        if (declaration.mode != spv::ExecutionModeFPFastMathDefault) continue;
        if (declaration.operands.size() != 2 || !module.constant(declaration.operands[1]).type->isScalar()) {
            rejectShader("FPFastMathDefault needs a type and a scalar constant");
        }
        defaults[module.type(declaration.operands[0]).bits] = module.constant(declaration.operands[1]).bits[0];
    }
    return defaults;
}

// Once an entry point has a default for any width, the widths that have none allow nothing.
bool allowsContraction(const Module& module, const DefaultModes& defaults, const Instruction& instruction) {
    if (const auto mode = module.decorations.find(instruction.result, spv::DecorationFPFastMathMode)) {
        return (*mode & spv::FPFastMathModeAllowContractMask) != 0;
    }
    if (defaults.empty()) return true;
    const auto found = defaults.find(instruction.type->bits);
    return found != defaults.end() && (found->second & spv::FPFastMathModeAllowContractMask) != 0;
}

}  // namespace

void applyFastMathModes(Module& module) {
    const DefaultModes defaults = findDefaultModes(module);
    for (const auto& [id, function] : module.functions) {
        for (const SpirvBlock& block : function.blocks) {
            for (const Instruction& instruction : block.instructions) {
                if (instruction.type == nullptr || instruction.type->scalar().kind != ShaderType::Kind::Float) continue;
                if (allowsContraction(module, defaults, instruction)) continue;
                module.decorations.add(instruction.result, Decorations::kNoMember, spv::DecorationNoContraction, 0);
            }
        }
    }
}

}  // namespace frisket
