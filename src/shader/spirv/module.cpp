#include "shader/spirv/module.h"

#include <algorithm>

#include "base/error.h"
#include "base/settings.h"
#include "shader/spirv/block_order.h"
#include "shader/spirv/constants.h"
#include "shader/spirv/fast_math.h"
#include "shader/spirv/grammar.h"
#include "shader/spirv/types.h"
#include "shader/spirv/words.h"

namespace frisket {
namespace {

constexpr uint64_t kMaxWorkgroupInvocations = 1U << 16;
constexpr uint64_t kMaxConstantComponents = 1U << 23;

template <typename Map>
const typename Map::mapped_type& findOrReject(const Map& map, Id id, const char* what) {
    const auto found = map.find(id);
    if (found == map.end()) rejectShader(formatText("%%%u is not %s", id, what));
    return found->second;
}

spv::ExecutionModel executionModel(VkShaderStageFlagBits stage) {
    switch (stage) {
        case VK_SHADER_STAGE_VERTEX_BIT: return spv::ExecutionModelVertex;
        case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT: return spv::ExecutionModelTessellationControl;
        case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT: return spv::ExecutionModelTessellationEvaluation;
        case VK_SHADER_STAGE_GEOMETRY_BIT: return spv::ExecutionModelGeometry;
        case VK_SHADER_STAGE_FRAGMENT_BIT: return spv::ExecutionModelFragment;
        case VK_SHADER_STAGE_COMPUTE_BIT: return spv::ExecutionModelGLCompute;
        case VK_SHADER_STAGE_TASK_BIT_EXT: return spv::ExecutionModelTaskEXT;
        case VK_SHADER_STAGE_MESH_BIT_EXT: return spv::ExecutionModelMeshEXT;
        case VK_SHADER_STAGE_RAYGEN_BIT_KHR: return spv::ExecutionModelRayGenerationKHR;
        case VK_SHADER_STAGE_ANY_HIT_BIT_KHR: return spv::ExecutionModelAnyHitKHR;
        case VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR: return spv::ExecutionModelClosestHitKHR;
        case VK_SHADER_STAGE_MISS_BIT_KHR: return spv::ExecutionModelMissKHR;
        case VK_SHADER_STAGE_INTERSECTION_BIT_KHR: return spv::ExecutionModelIntersectionKHR;
        case VK_SHADER_STAGE_CALLABLE_BIT_KHR: return spv::ExecutionModelCallableKHR;
        default: rejectShader(formatText("stage 0x%x is not supported", stage));
    }
}

const RawInstruction& findEntryPoint(const Binary& binary, const ShaderSource& source) {
    for (const RawInstruction& instruction : binary.instructions) {
        if (instruction.opcode == spv::OpEntryPoint && instruction.operand(0) == executionModel(source.stage) &&
            instruction.text(2) == source.entryPoint) {
            return instruction;
        }
    }
    rejectShader("the module has no entry point named \"" + std::string(source.entryPoint) + "\" for its stage");
}

bool endsBlock(spv::Op opcode) {
    if (opcode == spv::OpIgnoreIntersectionKHR || opcode == spv::OpTerminateRayKHR) return true;
    return (opcode >= spv::OpBranch && opcode <= spv::OpUnreachable) || opcode == spv::OpTerminateInvocation ||
           opcode == spv::OpEmitMeshTasksEXT;
}

class ModuleParser {
public:
    ModuleParser(const ShaderSource& source, const Specialization& specialization, Module& module)
        : source_(source),
          specialization_(specialization),
          module_(module),
          binary_(splitIntoInstructions(source.spirv)),
          typeOf_(binary_.idBound) {}

    void parse() {
        const RawInstruction& entryPoint = findEntryPoint(binary_, source_);
        module_.stage = source_.stage;
        module_.subgroupSize =
            source_.requiredSubgroupSize != 0 ? source_.requiredSubgroupSize : settings().subgroupSize;
        module_.mappings = source_.mappings;
        module_.idBound = binary_.idBound;
        module_.entryPoint = entryPoint.operand(1);
        const size_t nameWords = source_.entryPoint.size() / sizeof(uint32_t) + 1;
        for (const Id id : entryPoint.operands.subspan(2 + nameWords)) module_.interface.push_back(binary_.checked(id));
        for (const RawInstruction& instruction : binary_.instructions) {
            typeOf_[instruction.result] = instruction.type;
            module_.decorations.read(instruction);
        }

        for (const RawInstruction& instruction : binary_.instructions) {
            if (isNonSemantic(instruction)) continue;
            if (!unsupported_.empty()) rejectUnsupportedOperands(instruction);
            if (function_ != nullptr) {
                addToFunction(instruction);
            } else if (declaresType(instruction.opcode)) {
                addType(instruction, module_);
                module_.hasUntypedPointers |= instruction.opcode == spv::OpTypeUntypedPointerKHR;
            } else if (declaresConstant(instruction.opcode)) {
                addConstant(instruction);
            } else {
                addToModule(instruction);
            }
        }
        if (function_ != nullptr) rejectShader("the last function has no end");
        for (const Id id : module_.interface) rejectIfUnsupported(id);
        findWorkgroupSize();
        findSharedBlocks();
        applyFastMathModes(module_);
    }

private:
    bool isNonSemantic(const RawInstruction& instruction) const {
        return (instruction.opcode == spv::OpExtInst || instruction.opcode == spv::OpExtInstWithForwardRefsKHR) &&
               findOrReject(sets_, instruction.operand(0), "an instruction set") == ExtendedSet::NonSemantic;
    }

    void rejectIfUnsupported(Id id) const {
        if (const auto found = unsupported_.find(id); found != unsupported_.end()) rejectUnsupported(found->second);
    }

    void rejectUnsupportedOperands(const RawInstruction& instruction) const {
        rejectIfUnsupported(instruction.type);
        const InstructionGrammar& grammar = grammarOf(instruction.opcode);
        for (size_t i = 0; i < instruction.operands.size(); ++i) {
            if (grammar.isIdOperand(i)) rejectIfUnsupported(instruction.operands[i]);
        }
    }

    Instruction convert(const RawInstruction& raw) const {
        Instruction instruction{raw.opcode,
                                raw.type != 0 ? &module_.type(raw.type) : nullptr,
                                raw.result,
                                {raw.operands.begin(), raw.operands.end()}};
        if (raw.opcode == spv::OpExtInst) instruction.operands[0] = static_cast<uint32_t>(sets_.at(raw.operand(0)));
        if (raw.opcode == spv::OpVariable && instruction.type->kind != ShaderType::Kind::Pointer) {
            rejectShader(formatText("variable %%%u is no pointer", raw.result));
        }
        return instruction;
    }

    void addConstant(const RawInstruction& instruction) {
        const uint32_t componentCount = module_.type(instruction.type).componentCount;
        // Even a runtime array may be undefined, as long as nothing uses it.
        if (instruction.opcode == spv::OpUndef && componentCount > kMaxValueComponents) return;
        constantComponents_ += componentCount;
        if (constantComponents_ > kMaxConstantComponents) rejectShader("the constants are too large");
        module_.constants[instruction.result] = evaluateConstant(module_, instruction, specialization_);
        if (module_.decorations.find(instruction.result, spv::DecorationBuiltIn) == spv::BuiltInWorkgroupSize) {
            workgroupSizeConstant_ = instruction.result;
        }
    }

    void addToModule(const RawInstruction& instruction) {
        switch (instruction.opcode) {
            case spv::OpCapability:
                module_.hasVariablePointers |= instruction.operand(0) == spv::CapabilityVariablePointers;
                module_.hasCooperativeMatrices |= instruction.operand(0) == spv::CapabilityCooperativeMatrixKHR &&
                                                  module_.stage == VK_SHADER_STAGE_COMPUTE_BIT;
                break;
            case spv::OpExtInstImport: importSet(instruction); break;
            case spv::OpExecutionMode:
            case spv::OpExecutionModeId:
                if (instruction.operand(0) != module_.entryPoint) break;
                module_.modes.push_back({instruction.enumerant<spv::ExecutionMode>(1), {}});
                module_.modes.back().operands.assign(instruction.operands.begin() + 2, instruction.operands.end());
                break;
            case spv::OpVariable: module_.variables[instruction.result] = convert(instruction); break;
            case spv::OpUntypedVariableKHR: addUntypedVariable(instruction); break;
            case spv::OpFunction:
                function_ = &module_.functions[instruction.result];
                function_->returnType = &module_.type(instruction.type);
                break;
            case spv::OpTypeFunction:
            case spv::OpDecorationGroup: break;
            default:
                if (instruction.result != 0) unsupported_[instruction.result] = instruction.opcode;
        }
    }

    // It becomes an OpVariable, with a pointer type of its own that knows the type of its data.
    void addUntypedVariable(const RawInstruction& instruction) {
        ShaderType type = module_.type(instruction.type);
        if (!type.isUntyped) rejectShader(formatText("variable %%%u is no untyped pointer", instruction.result));
        if (instruction.operands.size() > 1) type.element = &module_.type(instruction.operand(1));
        Instruction variable{
            spv::OpVariable, &(module_.types[instruction.result] = type), instruction.result, {instruction.operand(0)}};
        if (instruction.operands.size() > 2) variable.operands.push_back(instruction.operand(2));
        module_.variables[instruction.result] = std::move(variable);
    }

    void importSet(const RawInstruction& instruction) {
        const std::string name = instruction.text(0);
        if (name == "GLSL.std.450") {
            sets_[instruction.result] = ExtendedSet::Glsl450;
        } else if (name.starts_with("NonSemantic.") || name.find("DebugInfo") != std::string::npos) {
            sets_[instruction.result] = ExtendedSet::NonSemantic;
        } else {
            rejectShader("the instruction set " + name + " is not supported");
        }
    }

    void addToFunction(const RawInstruction& instruction) {
        const bool isOutsideBlocks = instruction.opcode == spv::OpLabel || instruction.opcode == spv::OpFunctionEnd ||
                                     instruction.opcode == spv::OpFunctionParameter;
        if (isOutsideBlocks != (block_ == nullptr)) {
            rejectShader(block_ != nullptr ? formatText("block %%%u has no terminator", block_->label)
                                           : nameOf(instruction.opcode) + " stands outside any block");
        }
        switch (instruction.opcode) {
            case spv::OpFunctionParameter: function_->parameters.push_back(convert(instruction)); break;
            case spv::OpLabel: block_ = &function_->blocks.emplace_back(SpirvBlock{.label = instruction.result}); break;
            case spv::OpFunctionEnd:
                if (function_->blocks.empty()) rejectShader("a function has no body");
                orderBlocks(function_->blocks);
                function_ = nullptr;
                break;
            case spv::OpVariable: addLocalVariable(instruction); break;
            case spv::OpCooperativeMatrixLengthKHR:
            case spv::OpUndef: addConstant(instruction); break;
            case spv::OpPhi: block_->phis.push_back(convert(instruction)); break;
            case spv::OpLoopMerge: block_->continueTarget = instruction.operand(1); [[fallthrough]];
            case spv::OpSelectionMerge: block_->merge = instruction.operand(0); break;
            default:
                if (endsBlock(instruction.opcode)) return endBlock(instruction);
                block_->instructions.push_back(convert(instruction));
        }
    }

    void addLocalVariable(const RawInstruction& instruction) {
        if (function_->variables.emplace_back(convert(instruction)).type->storageClass != spv::StorageClassFunction) {
            rejectShader(
                formatText("variable %%%u is in a function, but has another storage class", instruction.result));
        }
    }

    void endBlock(const RawInstruction& instruction) {
        block_->terminator = convert(instruction);
        if (instruction.opcode == spv::OpBranch) {
            block_->targets = {instruction.operand(0)};
        } else if (instruction.opcode == spv::OpBranchConditional) {
            block_->targets = {instruction.operand(1), instruction.operand(2)};
        } else if (instruction.opcode == spv::OpSwitch) {
            const uint32_t bits = module_.type(typeOf_[instruction.operand(0)]).bits;
            const size_t literalWords = bits > 32 ? 2 : 1;
            block_->targets = {instruction.operand(1)};
            for (size_t i = 2; i < instruction.operands.size(); i += literalWords + 1) {
                const uint64_t high = literalWords == 2 ? instruction.operand(i + 1) : 0;
                block_->caseValues.push_back(truncateBits(high << 32 | instruction.operand(i), bits));
                block_->targets.push_back(instruction.operand(i + literalWords));
            }
        }
        block_ = nullptr;
    }

    void findWorkgroupSize() {
        if ((module_.stage & kWorkgroupStages) == 0) return;
        std::vector<uint64_t> size;
        for (const ModeDeclaration& mode : module_.modes) {
            if (mode.mode == spv::ExecutionModeLocalSize) size.assign(mode.operands.begin(), mode.operands.end());
            if (mode.mode != spv::ExecutionModeLocalSizeId) continue;
            size.clear();
            for (const Id id : mode.operands) {
                const std::vector<uint64_t>& bits = module_.constant(id).bits;
                size.insert(size.end(), bits.begin(), bits.end());
            }
        }
        // A constant decorated WorkgroupSize takes precedence over the execution modes.
        if (workgroupSizeConstant_ != 0) size = module_.constant(workgroupSizeConstant_).bits;
        if (size.size() != 3) rejectShader("the shader has no workgroup size");
        uint64_t invocations = 1;
        for (size_t axis = 0; axis < 3; ++axis) {
            module_.workgroupSize[axis] = static_cast<uint32_t>(size[axis]);
            invocations *= module_.workgroupSize[axis];
            if (invocations == 0 || invocations > kMaxWorkgroupInvocations)
                rejectShader("the workgroup is empty or too large");
        }
    }

    // If one shared variable of an entry point is a block, all are. Likewise if one of those is aliased.
    void findSharedBlocks() {
        for (const Id id : module_.interface) {
            const auto variable = module_.variables.find(id);
            if (variable == module_.variables.end()) continue;
            const ShaderType& pointer = *variable->second.type;
            if (pointer.storageClass != spv::StorageClassWorkgroup) continue;
            if (!module_.decorations.find(pointer.element->id, spv::DecorationBlock)) continue;
            module_.hasSharedBlocks = true;
            if (module_.decorations.find(id, spv::DecorationAliased)) module_.sharedBlocksAlias = true;
        }
    }

    const ShaderSource& source_;
    const Specialization& specialization_;
    Module& module_;
    Binary binary_;
    std::vector<Id> typeOf_;
    std::unordered_map<Id, ExtendedSet> sets_;
    std::map<Id, spv::Op> unsupported_;  // Declarations that do no harm until something uses them.
    Id workgroupSizeConstant_ = 0;
    uint64_t constantComponents_ = 0;
    SpirvFunction* function_ = nullptr;
    SpirvBlock* block_ = nullptr;
};

}  // namespace

const ShaderType& Module::type(Id id) const { return findOrReject(types, id, "a type"); }
const Constant& Module::constant(Id id) const { return findOrReject(constants, id, "a constant"); }
const SpirvFunction& Module::function(Id id) const { return findOrReject(functions, id, "a function"); }

void parseModule(const ShaderSource& source, const Specialization& specialization, Module& module) {
    ModuleParser(source, specialization, module).parse();
}

CompositePart findPart(const ShaderType& composite, std::span<const uint32_t> indices) {
    using Kind = ShaderType::Kind;
    CompositePart part{&composite, 0};
    for (const uint32_t index : indices) {
        const ShaderType& type = *part.type;
        const bool isSequence = type.kind == Kind::Vector || type.kind == Kind::Matrix || type.kind == Kind::Array ||
                                type.kind == Kind::CooperativeMatrix;
        if (index >= (isSequence ? type.length : type.members.size())) {
            rejectShader(formatText("type %%%u has no part %u", type.id, index));
        }
        part.type = isSequence ? type.element : type.members[index].type;
        part.firstComponent += isSequence ? index * part.type->componentCount : type.members[index].firstComponent;
    }
    return part;
}

}  // namespace frisket
