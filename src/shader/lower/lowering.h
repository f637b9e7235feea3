// Turns a module's entry point into a Body, in one walk that follows calls.
//
// A value becomes a list of scalars, unless it is large and lies in memory (in_place.h). A variable in registers
// becomes cells, which the Builder keeps in SSA form. A pointer is followed while compiling (pointer.h), and leaves a
// node only where it reaches memory.
#pragma once

#include <map>
#include <memory>
#include <unordered_map>
#include <vector>

#include "shader/ir/ir_builder.h"
#include "shader/lower/in_place.h"
#include "shader/lower/interface.h"
#include "shader/lower/pointer.h"
#include "shader/lower/variable_uses.h"
#include "shader/spirv/module.h"

namespace frisket::ir {

// Too large for registers.
inline bool isLarge(const ShaderType& type) { return type.componentCount > 256; }

class Lowering {
public:
    Lowering(const Module& module, Body& body);
    void run();

private:
    // What an ID stands for in the call that is being inlined. A pointer has scalars only once it is used as a value.
    struct Definition {
        const ShaderType* type = nullptr;
        Scalars scalars;
        std::shared_ptr<const Pointer> pointer;
        Origin origin;

        bool isInPlace() const { return origin && scalars.empty(); }
    };
    struct ConstantTable {
        const Constant* constant;
        bool isZero;
        Scalar base = kNone;  // Until it is indexed at run time.
    };
    struct Target {
        const SpirvBlock* block = nullptr;
        uint32_t firstPhiCell = 0;
        Label label;
    };
    struct Call {
        const SpirvFunction& function;
        std::unordered_map<Id, Target> targets;
        Label returned;
        std::unique_ptr<const Pointer>
            result;  // On the heap, since calls nest deeply and a caller's stack may be small.
    };
    struct PatchOutput {
        Pointer pointer;
        bool isPerVertex;
        uint32_t firstCell;
    };

    // lower_control.cpp. The first three return false when control does not go on behind what they lowered.
    bool inlineFunction(const SpirvFunction& function, Definition& result);
    bool lowerCall(const Instruction& instruction);
    bool lowerInstructions(const SpirvBlock& block);
    std::vector<uint32_t> cellsChangedInLoop(const Call& call, const Target& header);
    void declareResult(Call& call);
    void takeResult(const Call& call, Definition& result);
    void lowerTerminator(Call& call, const SpirvBlock& block);
    void lowerBranch(Call& call, const SpirvBlock& block);
    void lowerBarrier(const Instruction& instruction);
    void followEdge(Call& call, Id from, Id to);
    void setCells(uint32_t first, const ShaderType& type, const Scalars& values);
    Scalars readCells(uint32_t first, const ShaderType& type) const;

    // lower_values.cpp
    const Definition& definition(Id id);
    Scalars value(Id id) { return scalarsOf(definition(id)); }
    Scalars operand(const Instruction& instruction, size_t index) { return value(instruction.operand(index)); }
    Scalar scalarOperand(const Instruction& instruction, size_t index);
    Scalars zeros(const ShaderType& type);
    void define(const Instruction& instruction, Scalars scalars);
    void defineValue(const Instruction& instruction, Definition value);
    void alias(Id id, Id original);
    void lowerInstruction(const Instruction& instruction);
    bool lowerComposite(const Instruction& instruction);
    void lowerSelect(const Instruction& instruction);
    void lowerDynamicExtract(const Instruction& instruction);
    void lowerDynamicInsert(const Instruction& instruction);
    void lowerBitcast(const Instruction& instruction);
    void lowerExtended(const Instruction& instruction);
    void lowerTwoResults(const Instruction& instruction, uint32_t structForm);
    void lowerSum(const Instruction& instruction);
    Scalars addFamilyNode(const Instruction& instruction);

    // lower_variables.cpp
    void declareVariable(const Instruction& variable);
    Pointer privatePointer(const Instruction& variable);
    Pointer constantPointer(const Constant& constant);
    Pointer addArray(const ShaderType& type);
    Pointer addVariable(const ShaderType& type, bool isIndexed);
    Pointer resourcePointer(const Instruction& variable);
    Pointer sharedPointer(const Instruction& variable);

    // lower_pointers.cpp
    Pointer pointer(Id id);
    void definePointer(const Instruction& instruction, Pointer pointer);
    Scalars flatten(const Pointer& pointer);
    void openBuffer(Pointer& pointer);
    std::pair<Scalar, Scalar> selectBuffer(const Pointer& pointer);
    Node bindingNode(Op op, const Pointer& pointer, Scalar index);
    bool lowerPointerInstruction(const Instruction& instruction);
    void lowerAccessChain(const Instruction& instruction);
    void lowerArrayLength(const Instruction& instruction);
    void lowerPointerComparison(const Instruction& instruction);
    void lowerTexelPointer(const Instruction& instruction);
    void lowerAtomic(const Instruction& instruction);

    // lower_copies.cpp
    Definition loadValue(const Pointer& pointer);
    Definition loadTemporary(const Pointer& array);
    std::optional<Pointer> findLasting(const Pointer& pointer);
    Pointer locate(const Definition& value, const Pointer* target = nullptr);
    Scalars loadAs(const ShaderType& type, const Pointer& source);
    void lowerNotEqual(const Instruction& instruction);
    Scalars scalarsOf(const Definition& value);
    void storeValue(const Pointer& target, const Definition& value);
    void noteStore(const Pointer& target, const Origin& origin);
    void copy(const Pointer& target, const Pointer& source);
    Definition extractPart(const Definition& composite, std::span<const uint32_t> indices);
    void lowerConstruct(const Instruction& instruction);
    Definition constantValue(const Constant& constant);

    // lower_access.cpp
    Scalars load(const Pointer& pointer);
    void store(const Pointer& pointer, const Scalars& values);
    Scalars choose(const Pointer& pointer, FunctionRef<Scalar(uint32_t)> component);
    Scalars loadConstant(const Pointer& pointer);
    Scalars loadDescriptors(const Pointer& pointer);
    void storeCells(const Pointer& pointer, const Scalars& values);
    Scalars addWrite(Node node, const Pointer& pointer, std::span<const jit::Type> resultTypes = {});
    Node memoryNode(Op op, const Pointer& pointer);

    // lower_interface.cpp
    Pointer inputPointer(const Instruction& variable);
    Pointer outputPointer(const Instruction& variable);
    Pointer patchOutputPointer(const Instruction& variable);
    void collectPatchOutputs();
    Scalar readInput(uint32_t component, Scalar vertex);
    void lowerInterpolation(const Instruction& instruction);
    Scalar attachmentIndex(const Pointer& pointer);
    void lowerAttachmentRead(const Instruction& instruction);
    void addOutputNode(Op op, uint32_t stream);
    void dropUnwrittenOutputs();

    const Module& module_;
    Builder builder_;
    VariableUses uses_;
    std::vector<Definition> definitions_;
    std::vector<const SpirvFunction*> callStack_;
    Label end_;  // Of the shader, whether it returns or discards.

    std::vector<ConstantTable> tables_;
    std::unordered_map<const Constant*, uint32_t> tableIndices_;
    // Every state that a variable has been in. The first knows nothing, and stands in where control flow mixes states.
    std::vector<KnownContents> knownContents_{1};

    std::vector<InterfaceComponent> inputs_;
    std::map<std::array<uint32_t, 3>, Scalar> inputWords_;
    // The outputs take the first cells, one each.
    std::vector<InterfaceComponent> outputs_;
    std::vector<bool> isOutputWritten_;
    std::vector<PatchOutput> patchOutputs_;
    uint64_t attachmentMask_ = 0;  // The input attachments that variables loaded so far may name.
};

}  // namespace frisket::ir
