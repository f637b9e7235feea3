#include "shader/codegen/deferred_atomics.h"

namespace frisket {
namespace {

using ir::Op;
using ir::Space;
using jit::Value;

constexpr uint32_t kEntryCount = 1024;
constexpr uint32_t kHintCount = 4096;

}  // namespace

bool touchesChangingMemory(const ir::Node& node) {
    if (node.op == Op::Image) {
        const spv::Op opcode = node.instruction->opcode;
        return opcode == spv::OpImageRead || opcode == spv::OpImageSparseRead || opcode == spv::OpImageWrite;
    }
    if (node.op != Op::Load && node.op != Op::Store && !ir::accessesMatrix(node)) return node.traits.writesMemory;
    return (node.space == Space::Storage || node.space == Space::Physical) && !node.isUnchanging;
}

// Any buffer may be the memory of any other. So no access may follow the atomics, where it would have to see them, and
// none may be in a loop, where it could wait for those of another workgroup.
std::optional<AtomicOperation> DeferredAtomics::commonOperation(const ir::Body& body) {
    std::optional<AtomicOperation> common;
    for (const ir::Block& block : body.blocks) {
        for (const ir::Node& node : block.nodes) {
            if (node.op == Op::Fence || (touchesChangingMemory(node) && (common || block.loop != ir::kNone))) return {};
            if (node.op != Op::Atomic || node.space == Space::Shared) continue;
            if (body.scalars[node.firstResult].isUsed || node.instruction->opcode == spv::OpAtomicLoad) return {};
            const AtomicOperation operation(body, node);
            const bool canBeDeferred = operation.combines() && operation.isRelaxed() && !operation.looksFirst();
            if (!canBeDeferred || operation != common.value_or(operation)) return {};
            common = operation;
        }
    }
    return common;
}

std::optional<DeferredAtomics> DeferredAtomics::plan(const ir::Body& body) {
    const std::optional<AtomicOperation> common = commonOperation(body);
    return common ? std::optional(DeferredAtomics(*common)) : std::nullopt;
}

DeferredAtomics::DeferredAtomics(const AtomicOperation& operation)
    : operation_(operation),
      count_(jit::kU32),
      addresses_(jit::allocateStack(kEntryCount * sizeof(void*))),
      operands_(jit::allocateStack(size_t{kEntryCount} * operation.type().sizeBytes())),
      hints_(jit::allocateStack(kHintCount * sizeof(uint16_t))) {}

void DeferredAtomics::makeRoom(uint32_t count) const {
    jit::ifThen(count_.load() > kEntryCount - count, [&] { flush(); }, jit::Likelihood::Unlikely);
}

void DeferredAtomics::add(jit::Pointer address, Value operand) const {
    const jit::Type type = operation_.type();
    const jit::Pointer hint =
        hints_ + jit::bitcast(address, jit::kU64) / type.sizeBytes() % kHintCount * sizeof(uint16_t);
    const Value count = count_.load();
    const Value entry = jit::convert(jit::load(jit::kU16, hint), jit::kU32) % kEntryCount;
    const jit::Mask isOwn = (entry < count) & (jit::load(jit::kPointer, addresses_ + entry * sizeof(void*)) == address);
    const auto addToEntry = [&] {
        const jit::Pointer sum = operands_ + entry * type.sizeBytes();
        jit::store(sum, operation_.combine(jit::load(type, sum), operand));
    };
    const auto addEntry = [&] {
        jit::store(hint, jit::convert(count, jit::kU16));
        jit::store(addresses_ + count * sizeof(void*), address);
        jit::store(operands_ + count * type.sizeBytes(), operand);
        count_.store(count + 1);
    };
    jit::ifElse(isOwn, addToEntry, addEntry, jit::Likelihood::Likely);
}

void DeferredAtomics::flush() const {
    const jit::Type type = operation_.type();
    jit::forRange(jit::zero(jit::kU32), count_.load(), [&](Value entry) {
        operation_.applyLocked(jit::load(jit::kPointer, addresses_ + entry * sizeof(void*)),
                               jit::load(type, operands_ + entry * type.sizeBytes()));
    });
    count_.store(0);
}

}  // namespace frisket
