// A SPIR-V module as one entry point sees it, with specialisation applied.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <unordered_map>
#include <vector>

#include "base/bits.h"
#include "shader/description/reflection.h"
#include "shader/description/source.h"
#include "shader/spirv/decorations.h"
#include "shader/spirv/instruction.h"
#include "shader/spirv/specialization.h"

namespace frisket {

// Values larger than this are refused. Types may be larger: their componentCount stops at kUncountable.
inline constexpr uint32_t kMaxValueComponents = 1U << 20;
inline constexpr uint32_t kUncountable = 1U << 28;

struct Constant {
    const ShaderType* type = nullptr;
    std::vector<uint64_t> bits;  // Of each component, zero-extended.
};

struct ModeDeclaration {
    spv::ExecutionMode mode;
    std::vector<uint32_t> operands;
};

struct SpirvBlock {
    Id label = 0;
    Id merge = 0;
    Id continueTarget = 0;  // Not 0 in a loop's header.
    std::vector<Instruction> phis;
    std::vector<Instruction> instructions;
    Instruction terminator;
    std::vector<Id> targets;           // True then false, or the default and then one for each case.
    std::vector<uint64_t> caseValues;  // Of targets[1] onwards.
};

struct SpirvFunction {
    const ShaderType* returnType = nullptr;
    std::vector<Instruction> parameters;
    std::vector<Instruction> variables;
    // Every block comes before its successors, back edges aside, and a construct's blocks come before its merge block.
    std::vector<SpirvBlock> blocks;
};

struct Module {
    VkShaderStageFlagBits stage = VK_SHADER_STAGE_VERTEX_BIT;
    uint32_t idBound = 0;
    Id entryPoint = 0;
    std::vector<Id> interface;
    std::vector<ModeDeclaration> modes;
    std::array<uint32_t, 3> workgroupSize{1, 1, 1};
    uint32_t subgroupSize = 0;
    bool hasVariablePointers = false;
    bool hasUntypedPointers = false;
    bool hasCooperativeMatrices = false;
    // The shared variables are blocks with offsets of their own.
    bool hasSharedBlocks = false;
    bool sharedBlocksAlias = false;  // All of them start at the same address.

    std::vector<BindingMapping> mappings;
    Decorations decorations;  // With those that follow from the fast-math modes (fast_math.h).
    std::unordered_map<Id, ShaderType> types;
    std::unordered_map<Id, Constant> constants;  // Undefined values too, as zeros.
    std::map<Id, Instruction> variables;
    std::map<Id, SpirvFunction> functions;

    // These throw when the ID names something else.
    const ShaderType& type(Id id) const;
    const Constant& constant(Id id) const;
    const SpirvFunction& function(Id id) const;
};

// Throws an Error that names what is wrong. `specialization` stands in for that of `source`.
void parseModule(const ShaderSource& source, const Specialization& specialization, Module& module);

// The part of a composite that `indices` lead to.
struct CompositePart {
    const ShaderType* type;
    uint32_t firstComponent;
};
CompositePart findPart(const ShaderType& composite, std::span<const uint32_t> indices);

}  // namespace frisket
