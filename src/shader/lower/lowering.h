// Turns a module's entry point into a Body, in one walk that follows calls.
//
// A value becomes a list of scalars, unless it is large and lies in memory (in_place.h). A variable in registers
// becomes cells, one for each component, which the Builder keeps in SSA form. A pointer is followed while compiling
// (pointer.h), and leaves a node only where it reaches memory.
//
// This class lowers what shapes a shader: control flow, variables, pointers, composites and the stage's interface. All
// other instructions belong to families (family.h), which need no member here.
#pragma once

#include <map>
#include <memory>
#include <unordered_map>
#include <vector>

#include "shader/ir/ir_builder.h"
#include "shader/lower/counted_loops.h"
#include "shader/lower/family.h"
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
    Lowering(const Module& module, Families families, Body& body);
    void run();

    // The rest of the public members are for the families' `lower`.

    // What an ID stands for in the call that is being inlined. A pointer has scalars only once it is used as a value.
    struct Definition {
        const ShaderType* type = nullptr;
        Scalars scalars;
        std::shared_ptr<const Pointer> pointer;
        Origin origin;

        bool isInPlace() const { return origin && scalars.empty(); }
    };

    const Module& module() const { return module_; }
    Builder& builder() { return builder_; }

    // What an ID, or operand `index` of an instruction, stands for. These reject the shader if it is something else.
    const Definition& definition(Id id);
    Scalars value(Id id) { return scalarsOf(definition(id)); }
    Scalars operand(const Instruction& instruction, size_t index) { return value(instruction.operand(index)); }
    Scalar scalarOperand(const Instruction& instruction, size_t index);
    Pointer pointer(Id id);
    // The same, but an untyped pointer then points at `type`.
    Pointer pointerTo(Id id, const ShaderType& type);

    // Gives the instruction's result its components, which must be those of its type.
    void define(const Instruction& instruction, Scalars scalars);
    // Adds a node whose code a family's `emit` will write, and returns its results. `instruction` must outlive the
    // Body, so one that is not the module's belongs in Body::instructions.
    Scalars addFamilyNode(const Instruction& instruction);

    // What OpLoad and OpStore do, wherever the variable lives.
    Definition loadValue(const Pointer& pointer);
    void storeValue(const Pointer& target, const Definition& value);
    Scalars scalarsOf(const Definition& value);
    // A node that has the pointer's address as its first inputs. It is not added yet.
    Node memoryNode(Op op, const Pointer& pointer);
    // Adds such a node if it writes, with the condition that drops a write beyond a shared array.
    Scalars addWrite(Node node, const Pointer& pointer, std::span<const jit::Type> resultTypes = {});

private:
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
        // On the heap, since calls nest deeply and the host's thread may have a small stack.
        std::unique_ptr<const Pointer> result;
    };
    // A loop whose blocks are being lowered once for each round. It holds no call.
    struct UnrolledLoop {
        size_t header;  // These index the function's blocks.
        size_t latch;
        uint32_t roundsLeft;
    };
    struct PatchOutput {
        Pointer pointer;
        bool isPerVertex;
        uint32_t firstCell;
    };

    // lower_control.cpp. The first three return false if control never gets past what they lowered.
    bool inlineFunction(const SpirvFunction& function, Definition& result);
    bool lowerCall(const Instruction& instruction);
    bool lowerInstructions(const SpirvBlock& block);
    void enterLoop(Call& call, size_t header);
    bool startsAsCounted(const CountedLoop& loop, const Target& header);
    size_t nextBlock(Call& call, size_t index);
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
    Scalars zeros(const ShaderType& type);
    void defineValue(const Instruction& instruction, Definition value);
    void alias(Id id, Id original);
    void lowerInstruction(const Instruction& instruction);
    bool foldInstruction(const Instruction& instruction);
    bool lowerComposite(const Instruction& instruction);
    void addOperand(Node& node, Id id);

    // lower_variables.cpp
    void declareVariable(const Instruction& variable);
    Pointer privatePointer(const Instruction& variable);
    Pointer constantPointer(const Constant& constant);
    Pointer addArray(const ShaderType& type);
    Pointer addVariable(const ShaderType& type, bool isIndexed);
    Pointer resourcePointer(const Instruction& variable);
    Pointer sharedPointer(const Instruction& variable);
    Pointer placeInSharedMemory(const ShaderType* type, Layout layout, uint32_t startBytes, uint64_t sizeBytes);

    // lower_mesh.cpp
    void declareMeshVariables();
    Pointer addMeshVariable(const ShaderType* type, Layout layout, uint64_t sizeBytes);
    Pointer meshOutputPointer(const Instruction& variable);
    Pointer payloadPointer(const Instruction& variable);
    void storeMeshCounts(const Instruction& instruction);
    void dropUnwrittenMeshBuiltIns();

    // lower_pointers.cpp
    void definePointer(const Instruction& instruction, Pointer pointer);
    Scalars flatten(const Pointer& pointer);
    void openBuffer(Pointer& pointer);
    std::pair<Scalar, Scalar> selectBuffer(const Pointer& pointer);
    Node bindingNode(Op op, const Pointer& pointer, Scalar index);
    bool lowerPointerInstruction(const Instruction& instruction);
    void lowerAccessChain(const Instruction& instruction, Pointer result, size_t baseOperand, bool stepsPointer);
    void lowerArrayLength(const Instruction& instruction, Pointer structure, uint32_t member);
    void lowerPointerComparison(const Instruction& instruction);
    void lowerTexelPointer(const Instruction& instruction, const Pointer& image, size_t coordinateOperand);

    // lower_heaps.cpp
    uint32_t findMapping(Id variable, uint32_t set, uint32_t binding);
    Node heapNode(Op op, const Pointer& pointer);
    std::optional<Pointer> heapPointer(const Instruction& variable);
    void lowerBufferPointer(const Instruction& instruction);

    // lower_untyped.cpp
    void retype(Pointer& pointer, const ShaderType& type);
    bool lowerUntypedInstruction(const Instruction& instruction);
    void lowerSizedCopy(const Instruction& instruction);

    // lower_copies.cpp
    Definition loadTemporary(const Pointer& array);
    std::optional<Pointer> findLasting(const Pointer& pointer);
    Pointer locate(const Definition& value, const Pointer* target = nullptr);
    Scalars loadAs(const ShaderType& type, const Pointer& source);
    void lowerNotEqual(const Instruction& instruction);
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

    // lower_rays.cpp
    void declareRayVariables();
    Pointer addRayArray(const ShaderType& type, Array::Role role);
    Scalar shaderRecord();
    Pointer incomingRayPointer(const Instruction& variable);
    void lowerShaderCall(const Instruction& instruction);
    void lowerReport(const Instruction& instruction);

    const Module& module_;
    Families families_;
    Builder builder_;
    VariableUses uses_;
    CountedLoops countedLoops_;
    std::vector<UnrolledLoop> unrolledLoops_;
    std::vector<Definition> definitions_;
    std::vector<const SpirvFunction*> callStack_;
    Label end_;  // Of the shader, whether it returns or discards.

    std::vector<ConstantTable> tables_;
    std::unordered_map<const Constant*, uint32_t> tableIndices_;
    // What was known about a variable's contents after each store to it. Pointer::stateCell holds an index into this.
    // Entry 0 knows nothing, and is used where branches with different entries meet.
    std::vector<KnownContents> knownContents_{1};

    std::vector<InterfaceComponent> inputs_;
    std::map<std::array<uint32_t, 3>, Scalar> inputWords_;
    // The outputs take the first cells, one each.
    std::vector<InterfaceComponent> outputs_;
    std::vector<bool> isOutputWritten_;
    std::vector<PatchOutput> patchOutputs_;
    Pointer meshCounts_;
    uint64_t attachmentMask_ = 0;  // The input attachments that variables loaded so far may name.
    Id hitAttributes_ = 0;         // The variable that an intersection shader reports.
};

}  // namespace frisket::ir
