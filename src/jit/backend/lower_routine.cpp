#include "jit/backend/lower_routine.h"

#include <algorithm>
#include <iterator>
#include <vector>

#include "base/cpu.h"
#include "jit/backend/lower_operation.h"

namespace frisket::jit {
namespace {

class RoutineLowering {
public:
    RoutineLowering(const Code& code, const Module& module)
        : code_(code), module_(module), builder_(module.builder), function_(declareEntry()) {}

    void run() {
        for (size_t i = 0; i < code_.blocks.size(); ++i) {
            blocks_.push_back(LLVMAppendBasicBlockInContext(module_.context, function_, ""));
        }
        LLVMPositionBuilderAtEnd(builder_, blocks_[0]);
        for (const Type type : code_.variables) {
            variables_.push_back(LLVMBuildAlloca(builder_, module_.typeOf(type), ""));
            LLVMBuildStore(builder_, module_.constant(type, 0), variables_.back());
        }
        values_.reserve(code_.instructions.size());
        for (BlockId index = 0; index < code_.blocks.size(); ++index) {
            const CodeBlock& block = code_.blocks[index];
            LLVMPositionBuilderAtEnd(builder_, blocks_[index]);
            for (ValueId id = block.first; id < block.last; ++id) values_.push_back(lower(code_.instructions[id]));
            values_.push_back(lowerEnd(block));
        }
    }

private:
    LLVMValueRef declareEntry() const {
        std::vector<LLVMTypeRef> parameters;
        for (const Type type : code_.parameters) parameters.push_back(module_.typeOf(type));
        LLVMTypeRef type =
            LLVMFunctionType(module_.typeOf(code_.resultType), parameters.data(), parameters.size(), false);
        LLVMValueRef entry = declare(Module::kEntryName, type);
        for (unsigned i = 0; i < parameters.size(); ++i) {
            if ((code_.noAliasParameters >> i & 1) != 0)
                LLVMAddAttributeAtIndex(entry, i + 1, module_.attribute("noalias"));
        }
        // A big frame must not step over the guard page at the end of the stack.
        LLVMAddTargetDependentFunctionAttr(entry, "probe-stack", "inline-asm");
        // Only LLVM knows how much it spills. Its warning fails the compilation.
        LLVMAddTargetDependentFunctionAttr(entry, "warn-stack-size", std::to_string(kMaxFrameBytes).c_str());
        return entry;
    }

    LLVMValueRef declare(const char* name, LLVMTypeRef type) const {
        LLVMValueRef function = LLVMAddFunction(module_.code, name, type);
        LLVMAddAttributeAtIndex(function, LLVMAttributeFunctionIndex, module_.attribute("nounwind"));
        return function;
    }

    LlvmOperands operandsOf(const Instruction& instruction) const {
        LlvmOperands operands{};
        std::ranges::transform(instruction.operands, operands.begin(),
                               [&](ValueId id) { return id == kNoValue ? nullptr : values_[id]; });
        return operands;
    }

    LLVMValueRef lower(const Instruction& instruction) {
        const Type type = instruction.form.result;
        const uint64_t detail = instruction.detail;
        const LlvmOperands operands = operandsOf(instruction);
        const auto laneNumber = [&](unsigned lane) { return code_.laneNumbers(instruction)[lane]; };
        switch (instruction.op()) {
            case Op::Constant: return module_.constant(type, detail);
            case Op::VectorConstant: return module_.constant(type, laneNumber);
            case Op::Argument: return LLVMGetParam(function_, detail);
            case Op::StackMemory: return stackMemory(detail);
            case Op::Table: return table(code_.tables[detail]);
            case Op::HostFunction: return nullptr;  // Its first call declares it, and knows its type.
            case Op::Shuffle: return module_.shuffle(operands[0], operands[1], type.lanes, laneNumber);
            case Op::ReadVariable: return LLVMBuildLoad2(builder_, module_.typeOf(type), variables_[detail], "");
            case Op::WriteVariable: return LLVMBuildStore(builder_, operands[0], variables_[detail]);
            case Op::Pass: return passed_.emplace_back(operands[0]);
            case Op::Call: return call(instruction.operands[0], type);
            default: return lowerOperation(module_, instruction.form, operands, detail);
        }
    }

    LLVMValueRef stackMemory(uint64_t sizeBytes) const {
        LLVMValueRef memory = LLVMBuildAlloca(builder_, LLVMArrayType2(module_.typeOf(kU8), sizeBytes), "");
        LLVMSetAlignment(memory, kCacheLineBytes);
        return memory;
    }

    LLVMValueRef table(const std::string& contents) const {
        LLVMValueRef bytes = LLVMConstStringInContext2(module_.context, contents.data(), contents.size(), true);
        LLVMValueRef table = LLVMAddGlobal(module_.code, LLVMTypeOf(bytes), "table");
        LLVMSetInitializer(table, bytes);
        LLVMSetGlobalConstant(table, true);
        LLVMSetLinkage(table, LLVMPrivateLinkage);
        LLVMSetAlignment(table, kCacheLineBytes);
        return table;
    }

    LLVMValueRef call(ValueId callee, Type result) {
        std::vector<LLVMValueRef> arguments = std::exchange(passed_, {});
        std::vector<LLVMTypeRef> parameters;
        std::ranges::transform(arguments, std::back_inserter(parameters), LLVMTypeOf);
        LLVMTypeRef type = LLVMFunctionType(module_.typeOf(result), parameters.data(), parameters.size(), false);
        if (!values_[callee]) values_[callee] = declare(code_.tables[code_.instructions[callee].detail].c_str(), type);
        return LLVMBuildCall2(builder_, type, values_[callee], arguments.data(), arguments.size(), "");
    }

    LLVMValueRef lowerEnd(const CodeBlock& block) const {
        const Instruction& end = code_.instructions[block.last];
        LLVMValueRef operand = operandsOf(end)[0];
        const auto successor = [&](size_t index) { return blocks_[block.successors[index]]; };
        switch (end.op()) {
            case Op::Jump: return LLVMBuildBr(builder_, successor(0));
            case Op::Branch:
                return weigh(LLVMBuildCondBr(builder_, operand, successor(0), successor(1)), Likelihood(end.detail));
            case Op::Switch: {
                const std::span<const uint64_t> cases = code_.caseValues(block);
                LLVMValueRef choice = LLVMBuildSwitch(builder_, operand, successor(0), cases.size());
                for (size_t i = 0; i < cases.size(); ++i) {
                    LLVMAddCase(choice, module_.constant(end.form.input, cases[i]), successor(i + 1));
                }
                return choice;
            }
            default: return LLVMBuildRet(builder_, operand);
        }
    }

    LLVMValueRef weigh(LLVMValueRef branch, Likelihood likelihood) const {
        if (likelihood == Likelihood::Unknown) return branch;
        constexpr uint32_t kOften = 1000, kSeldom = 1;
        const bool isLikely = likelihood == Likelihood::Likely;
        constexpr std::string_view kWeights = "branch_weights", kProfile = "prof";
        LLVMContextRef context = module_.context;
        LLVMMetadataRef fields[] = {LLVMMDStringInContext2(context, kWeights.data(), kWeights.size()),
                                    LLVMValueAsMetadata(module_.constant(kU32, isLikely ? kOften : kSeldom)),
                                    LLVMValueAsMetadata(module_.constant(kU32, isLikely ? kSeldom : kOften))};
        LLVMSetMetadata(branch, LLVMGetMDKindIDInContext(context, kProfile.data(), kProfile.size()),
                        LLVMMetadataAsValue(context, LLVMMDNodeInContext2(context, fields, std::size(fields))));
        return branch;
    }

    const Code& code_;
    const Module& module_;
    LLVMBuilderRef builder_;
    LLVMValueRef function_;
    std::vector<LLVMBasicBlockRef> blocks_;
    std::vector<LLVMValueRef> variables_;
    std::vector<LLVMValueRef> values_;
    std::vector<LLVMValueRef> passed_;  // to the next call
};

}  // namespace

void lowerRoutine(const Code& code, const Module& module) { RoutineLowering(code, module).run(); }

}  // namespace frisket::jit
