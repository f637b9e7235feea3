// Appends nodes and blocks to a Body, and keeps variables in SSA form while it does.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <unordered_map>

#include "base/function_ref.h"
#include "shader/ir/cells.h"
#include "shader/ir/ir.h"

namespace frisket::ir {

// The type of each component of a value.
std::vector<jit::Type> scalarTypes(const ShaderType& type);

// A place that control flow will reach. It collects the edges into it until its block is made.
struct Label {
    struct Edge {
        BlockIndex from;
        uint32_t successor;
        Cells cells;
    };
    std::vector<Edge> edges;
    BlockIndex loopHeader = kNone;
    std::vector<uint32_t> loopCells;  // The cell of each of the header's phis.
    bool isEntered = false;
};

class Builder {
public:
    explicit Builder(Body& body);

    Body& body() { return body_; }
    jit::Type type(Scalar scalar) const { return body_.scalars[scalar].type; }
    std::optional<uint64_t> known(Scalar scalar) const;
    // Whether these are the components of a value of the type.
    bool haveType(const Scalars& scalars, const ShaderType& expected) const;

    // A point in the shader. If now() gives the same Moment twice, there was no write and no branch in between.
    using Moment = std::pair<BlockIndex, size_t>;
    Moment now() const { return {current(), effectCount_}; }

    // Counts work that makes no node, in components moved, so that no module can make lowering take without end. Throws
    // when there has been too much.
    void spend(size_t components);

    Scalar constant(jit::Type type, uint64_t bits);
    Scalar integer(uint32_t value) { return constant(jit::kI32, value); }

    Scalars add(Node node, std::span<const jit::Type> resultTypes = {}) {
        return addTo(current(), std::move(node), resultTypes);
    }
    Scalar addOne(Node node, jit::Type type) { return add(std::move(node), {&type, 1})[0]; }
    Scalars addToPrologue(Node node, std::span<const jit::Type> resultTypes) {
        return addTo(kPrologue, std::move(node), resultTypes);
    }

    // A SPIR-V instruction on two scalars of one type. Its result has that type too, or is a bool for a comparison.
    Scalar compute(spv::Op opcode, Scalar a, Scalar b);
    Scalar select(Scalar condition, Scalar ifTrue, Scalar ifFalse);
    Scalar convert(Scalar a, jit::Type to, bool isSigned = true);
    Scalar reinterpret(const Scalars& parts, jit::Type to);
    // The bits of a scalar of 32 or 64 bits as one or two 32-bit integers, low first.
    Scalars splitIntoWords(Scalar scalar);

    // A cell is one component of a variable in registers. It names the scalar that is its value at this point. Where
    // edges with different scalars meet, it gets a phi.
    uint32_t addCells(const Scalars& initial);
    void removeCellsFrom(uint32_t first);
    Scalar cell(uint32_t index) const;
    void setCell(uint32_t index, Scalar value);

    // Ends the current block with one successor for each call of addEdge that follows.
    void endBlock(Scalar selector = kNone, std::vector<Case> cases = {});
    void addEdge(Label& target);
    void jump(Label& target);
    // Goes on at `label`, with the first `cellCount` cells. False if no edge leads there.
    bool enter(Label& label, size_t cellCount);
    size_t cellCount() const { return cells_.size(); }
    // Right after enter: later edges to the label are the loop's back edge. The loop may change only `cells`.
    void beginLoop(Label& label, std::vector<uint32_t> cells);
    // Goes on in a new block.
    void fallThrough();
    void addBarrier();
    // A loop over `count` indices, at least one. `copyPart` must change no cell. Unless `array` is kNone, it must write
    // nothing but that array; simplify then drops the loop if the array is never read.
    void addCopyLoop(uint32_t count, uint32_t array, FunctionRef<void(Scalar)> copyPart);
    // Checks that the loops nest and are entered at their headers only.
    void finish();

private:
    BlockIndex current() const { return static_cast<BlockIndex>(body_.blocks.size() - 1); }
    void grow(size_t size);
    Scalar newScalar(jit::Type type, BlockIndex block);
    Scalars addTo(BlockIndex block, Node node, std::span<const jit::Type> resultTypes);
    std::optional<Scalar> fold(spv::Op opcode, Scalar a, Scalar b);
    void mergeCells(const Label& label, size_t cellCount);
    void closeLoop(const Label& label);

    Body& body_;
    Cells cells_;
    std::map<std::pair<uint32_t, uint64_t>, Scalar> constants_;
    std::unordered_map<uint64_t, const Instruction*> instructions_;
    std::unordered_map<uint32_t, const ShaderType*> operandTypes_;
    size_t size_ = 0;
    size_t effectCount_ = 0;
    size_t movedComponents_ = 0;
};

}  // namespace frisket::ir
