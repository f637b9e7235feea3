#include "shader/codegen/workgroup.h"

#include <algorithm>
#include <map>
#include <set>

#include "shader/codegen/generator.h"
#include "shader/codegen/memory_access.h"

namespace frisket {
namespace {

// Less than this is cleared sooner than its writes are followed.
constexpr uint32_t kMinMarkedBytesPerInvocation = 64;
constexpr uint32_t kMinMarkedBytes = 2048;
constexpr size_t kMaxWriteStarts = 16;
constexpr uint32_t kStartAlignmentBytes = 64;

// The fixed parts of the addresses of all writes to shared memory, rounded down, and 0. Empty if one is not known.
std::vector<uint32_t> findWriteStarts(const ir::Body& body) {
    std::map<ir::Scalar, uint32_t> variables;
    std::set<uint32_t> starts{0};
    for (const ir::Block& block : body.blocks) {
        for (const ir::Node& node : block.nodes) {
            if (node.op == ir::Op::SharedMemory) variables[node.firstResult] = node.sharedOffsetBytes;
            if (node.op == ir::Op::StoreMatrix && node.space == ir::Space::Shared) return {};
            if ((node.op != ir::Op::Store && node.op != ir::Op::Atomic) || node.space != ir::Space::Shared) continue;
            const auto variable = variables.find(node.inputs[0]);
            if (variable == variables.end()) return {};
            for (const uint32_t offset : node.offsets) {
                const uint32_t start = variable->second + offset;
                if (start >= body.sharedBytes) return {};
                starts.insert(start - start % kStartAlignmentBytes);
            }
        }
    }
    return {starts.begin(), starts.end()};
}

}  // namespace

WorkgroupMemory::WorkgroupMemory(const ShaderProgram& program, uint32_t lanes)
    : sizeBytes_(program.body().sharedBytes) {
    if (sizeBytes_ == 0) return;
    const uint32_t marginBytes = sharedMarginBytes(sizeBytes_);
    start_ = jit::allocateStack(sizeBytes_ + 2 * marginBytes) + marginBytes;
    const auto [width, height, depth] = program.reflection().workgroupSize;
    if (sizeBytes_ < kMinMarkedBytes || sizeBytes_ / kMinMarkedBytesPerInvocation < width * height * depth) return;
    writeStartsBytes_ = findWriteStarts(program.body());
    if (!writeStartsBytes_.empty() && writeStartsBytes_.size() <= kMaxWriteStarts) mark_.emplace(lanes);
}

void WorkgroupMemory::clear() const {
    if (sizeBytes_ == 0) return;
    if (!mark_) return jit::fillBytes(start_, 0, sizeBytes_);
    const jit::Value reachBytes = mark_->take(sizeBytes_) + kStartAlignmentBytes + sizeof(uint64_t);
    for (size_t i = 0; i < writeStartsBytes_.size(); ++i) {
        const uint32_t end = i + 1 < writeStartsBytes_.size() ? writeStartsBytes_[i + 1] : sizeBytes_;
        jit::fillBytes(start_ + writeStartsBytes_[i], 0, jit::min(reachBytes, end - writeStartsBytes_[i]));
    }
}

void WorkgroupMemory::noteWrite(const MemoryAccess& access) const {
    if (mark_) mark_->note(spreadOverLanes(access.offset, access.offsetPattern, access.mask.lanes()), access.mask);
}

bool hasPhases(const ShaderProgram& program, uint32_t vectorCount) {
    return vectorCount > 1 && std::ranges::any_of(program.body().blocks, &ir::Block::endsInBarrier);
}

// Each vector has its own phase, so that one that returns early does not run again.
void forEachVector(const ShaderProgram& program, const WorkgroupMemory& shared, uint32_t vectorCount,
                   FunctionRef<void(const Workgroup&)> emitVector) {
    if (!hasPhases(program, vectorCount)) {
        return jit::forRange(jit::zero(jit::kU32), vectorCount, [&](jit::Value vector) {
            emitVector({shared, vectorCount, vector, jit::Variable(jit::kU32), {}});
        });
    }
    const jit::Pointer phases = jit::allocateStack(vectorCount * sizeof(uint32_t));
    static_assert(Workgroup::kFirstPhase == 0);
    jit::fillBytes(phases, 0, vectorCount * sizeof(uint32_t));
    jit::doWhile([&] {
        const jit::Variable anySuspended(jit::kBool, false);
        jit::forRange(jit::zero(jit::kU32), vectorCount, [&](jit::Value vector) {
            const jit::Pointer saved = phases + vector * sizeof(uint32_t);
            const jit::Variable phase(jit::load(jit::kU32, saved));
            const jit::Block suspended = jit::newBlock();
            const jit::Block next = jit::newBlock();
            jit::ifThen(phase.load() != Workgroup::kFinished, [&] {
                emitVector({shared, vectorCount, vector, phase, suspended});
                phase.store(Workgroup::kFinished);
            });
            jit::branch(next);
            jit::beginBlock(suspended);
            anySuspended.store(true);
            jit::branch(next);
            jit::beginBlock(next);
            jit::store(saved, phase);
        });
        return anySuspended.load();
    });
}

ShaderOutputs emitWorkgroupShader(const ShaderInvocation& invocation, const Workgroup& workgroup) {
    return Generator(invocation, &workgroup).run();
}

}  // namespace frisket
