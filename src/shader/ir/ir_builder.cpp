#include "shader/ir/ir_builder.h"

#include <algorithm>

#include "base/error.h"
#include "shader/spirv/module.h"

namespace frisket::ir {
namespace {

using Kind = ShaderType::Kind;

// Inlining can multiply a small module without end. A body's size counts its edges, and the inputs and results of its
// nodes and phis.
constexpr size_t kMaxBodySize = size_t{1} << 21;
constexpr size_t kMaxMovedComponents = size_t{1} << 26;
// Copying a cell along an edge costs this much less than moving a component.
constexpr size_t kCellsPerComponent = 16;
constexpr uint32_t kMaxLoopDepth = 255;

jit::Type numberType(const ShaderType& scalar) {
    return scalar.kind == Kind::Bool ? jit::kBool
                                     : (scalar.kind == Kind::Int ? jit::kI32 : jit::kF32).withBits(scalar.bits);
}

void appendScalarTypes(const ShaderType& type, std::vector<jit::Type>& types) {
    if (type.componentCount == 0) return;
    switch (type.kind) {
        case Kind::Bool:
        case Kind::Int:
        case Kind::Float: types.push_back(numberType(type)); break;
        case Kind::Struct:
            for (const ShaderType::Member& member : type.members) appendScalarTypes(*member.type, types);
            break;
        case Kind::Pointer:
            if (type.componentCount == 1) return types.push_back(jit::kI64);
            types.insert(types.end(), {jit::kPointer, jit::kI32, jit::kI32});
            break;
        case Kind::Image:
        case Kind::Sampler:
        case Kind::SampledImage:
            // A subpass input is the index of its attachment.
            types.insert(types.end(), type.componentCount,
                         type.image.dim == spv::DimSubpassData ? jit::kI32 : jit::kPointer);
            break;
        default:
            for (uint32_t i = 0; i < type.length; ++i) appendScalarTypes(*type.element, types);
    }
}

uint32_t typeKey(jit::Type type) { return static_cast<uint32_t>(type.kind) << 8 | type.bits; }

ShaderType shaderType(jit::Type type) {
    const Kind kind = type.isBool() ? Kind::Bool : type.isFloat() ? Kind::Float : Kind::Int;
    return {.kind = kind, .bits = type.bits, .isSigned = true, .componentCount = 1};
}

}  // namespace

std::vector<jit::Type> scalarTypes(const ShaderType& type) {
    if (type.componentCount > kMaxValueComponents)
        rejectShader(formatText("type %%%u is too large for a value", type.id));
    std::vector<jit::Type> types;
    types.reserve(type.componentCount);
    appendScalarTypes(type, types);
    return types;
}

Builder::Builder(Body& body) : body_(body) {
    body_.blocks.emplace_back();
    fallThrough();
}

std::optional<uint64_t> Builder::known(Scalar scalar) const {
    const ScalarInfo& info = body_.scalars[scalar];
    return info.isConstant ? std::optional(info.bits) : std::nullopt;
}

bool Builder::haveType(const Scalars& scalars, const ShaderType& expected) const {
    const auto typeOf = [&](Scalar scalar) { return type(scalar); };
    const ShaderType& element = expected.kind == Kind::Vector ? *expected.element : expected;
    if (!element.isScalar()) return std::ranges::equal(scalarTypes(expected), scalars, {}, {}, typeOf);
    return scalars.size() == expected.componentCount &&
           std::ranges::all_of(scalars, [&](Scalar scalar) { return type(scalar) == numberType(element); });
}

void Builder::grow(size_t size) {
    size_ += size;
    if (size_ > kMaxBodySize) rejectShader("the shader is too large once its calls are inlined");
}

void Builder::spend(size_t components) {
    movedComponents_ += components;
    if (movedComponents_ > kMaxMovedComponents) rejectShader("the shader's values are too many and too large");
}

Scalar Builder::newScalar(jit::Type type, BlockIndex block) {
    grow(1);
    body_.scalars.push_back({.type = type, .block = block});
    return static_cast<Scalar>(body_.scalars.size() - 1);
}

Scalar Builder::constant(jit::Type type, uint64_t bits) {
    bits = truncateBits(bits, type.bits);
    const auto [entry, isNew] = constants_.try_emplace({typeKey(type), bits});
    if (isNew) {
        entry->second = newScalar(type, kPrologue);
        body_.scalars.back().isConstant = true;
        body_.scalars.back().bits = bits;
    }
    return entry->second;
}

Scalars Builder::addTo(BlockIndex block, Node node, std::span<const jit::Type> resultTypes) {
    grow(std::max<size_t>(node.inputs.size(), 1));
    node.firstResult = static_cast<Scalar>(body_.scalars.size());
    node.resultCount = static_cast<uint32_t>(resultTypes.size());
    if (hasEffect(node)) ++effectCount_;
    Scalars results;
    results.reserve(resultTypes.size());
    for (const jit::Type type : resultTypes) results.push_back(newScalar(type, block));
    body_.blocks[block].nodes.push_back(std::move(node));
    return results;
}

// Folds only the operations of address arithmetic, so that a constant index gives a constant offset.
std::optional<Scalar> Builder::fold(spv::Op opcode, Scalar a, Scalar b) {
    const std::optional<uint64_t> left = known(a);
    const std::optional<uint64_t> right = known(b);
    if (opcode == spv::OpIAdd && (left == 0 || right == 0)) return left == 0 ? b : a;
    if (opcode == spv::OpIMul && right == 1) return a;
    if (!left || !right) return std::nullopt;
    if (opcode == spv::OpIAdd) return constant(type(a), *left + *right);
    if (opcode == spv::OpIMul) return constant(type(a), *left * *right);
    if (opcode == spv::OpIEqual) return constant(jit::kBool, *left == *right);
    if (opcode == spv::OpULessThan) return constant(jit::kBool, *left < *right);
    return std::nullopt;
}

Scalar Builder::compute(spv::Op opcode, Scalar a, Scalar b) {
    if (const std::optional<Scalar> folded = fold(opcode, a, b)) return *folded;
    const jit::Type resultType = opcode == spv::OpIEqual || opcode == spv::OpULessThan ? jit::kBool : type(a);
    // The instruction is not in the module, so its operands get the made-up IDs 1 and 2.
    const Instruction*& instruction = instructions_[uint64_t{opcode} << 32 | typeKey(type(a))];
    const auto [operandType, isNew] = operandTypes_.try_emplace(typeKey(type(a)));
    if (isNew) operandType->second = &body_.types.emplace_back(shaderType(type(a)));
    if (instruction == nullptr) {
        const ShaderType* result = &body_.types.emplace_back(shaderType(resultType));
        instruction = &body_.instructions.emplace_back(Instruction{opcode, result, 0, {1, 2}});
    }
    return addOne({.instruction = instruction,
                   .inputs = {a, b},
                   .operands = {{1, operandType->second, 0}, {2, operandType->second, 1}}},
                  resultType);
}

Scalar Builder::select(Scalar condition, Scalar ifTrue, Scalar ifFalse) {
    if (type(condition) != jit::kBool || type(ifTrue) != type(ifFalse))
        rejectShader("a selection's types do not match");
    if (const std::optional<uint64_t> bits = known(condition)) return *bits != 0 ? ifTrue : ifFalse;
    if (ifTrue == ifFalse) return ifTrue;
    return addOne({.op = Op::Select, .inputs = {condition, ifTrue, ifFalse}}, type(ifTrue));
}

Scalar Builder::convert(Scalar a, jit::Type to, bool isSigned) {
    if (type(a) == to) return a;
    if (const std::optional<uint64_t> bits = known(a); bits && type(a).isInteger() && to.isInteger()) {
        return constant(to, isSigned ? signExtend(*bits, type(a).bits) : *bits);
    }
    return addOne({.op = Op::Convert, .isUnsigned = !isSigned, .inputs = {a}}, to);
}

Scalar Builder::reinterpret(const Scalars& parts, jit::Type to) {
    if (parts.empty() || parts.size() > 2 || parts.size() * type(parts[0]).bits != to.bits) {
        rejectShader("a bit cast changes the size of its operand");
    }
    return type(parts[0]) == to ? parts[0] : addOne({.op = Op::Reinterpret, .inputs = parts}, to);
}

Scalars Builder::splitIntoWords(Scalar scalar) {
    if (type(scalar).bits != 64) return {reinterpret({scalar}, jit::kI32)};
    return add({.op = Op::Reinterpret, .inputs = {scalar}}, std::array{jit::kI32, jit::kI32});
}

uint32_t Builder::addCells(const Scalars& initial) {
    const auto first = static_cast<uint32_t>(cells_.size());
    for (const Scalar scalar : initial) cells_.append(scalar);
    return first;
}

void Builder::removeCellsFrom(uint32_t first) { cells_.shrink(first); }

Scalar Builder::cell(uint32_t index) const {
    if (index >= cells_.size()) rejectShader("a variable is used outside its function");
    return cells_[index];
}

void Builder::setCell(uint32_t index, Scalar value) {
    if (type(cell(index)) != type(value)) rejectShader("a value is stored where another type belongs");
    cells_.set(index, value);
}

void Builder::endBlock(Scalar selector, std::vector<Case> cases) {
    body_.blocks.back().selector = selector;
    body_.blocks.back().cases = std::move(cases);
}

void Builder::addEdge(Label& target) {
    grow(1);
    spend(cells_.size() / kCellsPerComponent);
    std::vector<BlockIndex>& successors = body_.blocks.back().successors;
    successors.push_back(target.loopHeader);
    if (target.loopHeader != kNone) return closeLoop(target);
    if (target.isEntered) rejectShader("a branch leads back to a block that heads no loop");
    target.edges.push_back({current(), static_cast<uint32_t>(successors.size() - 1), cells_});
}

void Builder::jump(Label& target) {
    endBlock();
    addEdge(target);
}

bool Builder::enter(Label& label, size_t cellCount) {
    label.isEntered = true;
    if (label.edges.empty()) return false;
    Block& last = body_.blocks.back();
    if (label.edges.size() == 1 && label.edges[0].from == current() && last.successors.size() == 1) {
        // The only edge is a jump from the current block, which can simply go on.
        last.successors.clear();
    } else {
        body_.blocks.emplace_back();
        for (const Label::Edge& edge : label.edges) {
            body_.blocks[edge.from].successors[edge.successor] = current();
            body_.blocks.back().predecessors.push_back(edge.from);
        }
    }
    mergeCells(label, cellCount);
    label.edges = {};
    return true;
}

void Builder::mergeCells(const Label& label, size_t cellCount) {
    cells_ = label.edges[0].cells;
    cells_.shrink(cellCount);
    for (size_t index = 0; index < cellCount; ++index) {
        const auto sharesPage = [&](const Label::Edge& edge) { return edge.cells.sharesPage(cells_, index); };
        if (index % Cells::kPageCells == 0 && std::ranges::all_of(label.edges, sharesPage)) {
            index += Cells::kPageCells - 1;
            continue;
        }
        const auto agrees = [&](const Label::Edge& edge) { return edge.cells[index] == cells_[index]; };
        if (std::all_of(label.edges.begin(), label.edges.end(), agrees)) continue;
        grow(label.edges.size());
        Phi phi{newScalar(type(cells_[index]), current()), {}};
        for (const Label::Edge& edge : label.edges) phi.incoming.push_back(edge.cells[index]);
        cells_.set(index, phi.result);
        body_.blocks.back().phis.push_back(std::move(phi));
    }
}

void Builder::fallThrough() {
    const BlockIndex previous = current();
    body_.blocks.back().successors = {previous + 1};
    body_.blocks.emplace_back().predecessors = {previous};
}

// A phi of a cell that does not change after all is removed later.
void Builder::beginLoop(Label& label, std::vector<uint32_t> cells) {
    fallThrough();
    label.loopHeader = current();
    std::ranges::sort(cells);
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
    label.loopCells = std::move(cells);
    for (const uint32_t index : label.loopCells) {
        const Scalar cell = cells_[index];
        body_.blocks.back().phis.push_back({newScalar(type(cell), current()), {cell}});
        cells_.set(index, body_.blocks.back().phis.back().result);
    }
}

void Builder::closeLoop(const Label& label) {
    Block& block = body_.blocks[label.loopHeader];
    if (block.predecessors.size() != 1) rejectShader("a loop has more than one back edge");
    block.predecessors.push_back(current());
    for (size_t i = 0; i < block.phis.size(); ++i) block.phis[i].incoming.push_back(cells_[label.loopCells[i]]);
    body_.loops.push_back({label.loopHeader, current()});
}

void Builder::addBarrier() {
    body_.blocks.back().endsInBarrier = true;
    fallThrough();
}

void Builder::addCopyLoop(uint32_t count, uint32_t array, FunctionRef<void(Scalar)> copyPart) {
    const uint32_t counter = addCells({integer(0)});
    Label header;
    beginLoop(header, {counter});
    copyPart(cell(counter));
    setCell(counter, compute(spv::OpIAdd, cell(counter), integer(1)));
    endBlock(compute(spv::OpULessThan, cell(counter), integer(count)), {{.value = 0, .successor = 1}});
    body_.blocks.back().filledArray = array;
    Label exit;
    addEdge(header);
    addEdge(exit);
    enter(exit, counter);
}

void Builder::finish() {
    // The last block stays empty, so that it needs no mask.
    if (!body_.blocks.back().nodes.empty()) fallThrough();
    std::vector<Loop>& loops = body_.loops;
    std::sort(loops.begin(), loops.end(), [](const Loop& a, const Loop& b) { return a.header < b.header; });
    std::vector<uint32_t> depths;
    for (uint32_t index = 0; index < loops.size(); ++index) {
        Loop& loop = loops[index];
        loop.parent = body_.blocks[loop.header].loop;
        if (loop.parent != kNone && loop.latch >= loops[loop.parent].latch) rejectShader("two loops overlap");
        depths.push_back(loop.parent == kNone ? 1 : depths[loop.parent] + 1);
        if (depths.back() > kMaxLoopDepth) rejectShader("loops nest too deeply");
        for (BlockIndex block = loop.header; block <= loop.latch; ++block) body_.blocks[block].loop = index;
    }
    for (BlockIndex block = 0; block < body_.blocks.size(); ++block) {
        for (const BlockIndex predecessor : body_.blocks[block].predecessors) {
            if (!body_.isHeader(block) && !body_.sharesLoops(block, predecessor)) {
                rejectShader("a branch enters a loop past its header");
            }
        }
    }
}

}  // namespace frisket::ir
