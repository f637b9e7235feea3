#include "shader/codegen/workgroup.h"

#include <algorithm>

#include "shader/codegen/generator.h"
#include "shader/codegen/memory_access.h"

namespace frisket {

WorkgroupMemory::WorkgroupMemory(const ShaderProgram& program) : sizeBytes_(program.body().sharedBytes) {
    if (sizeBytes_ == 0) return;
    const uint32_t marginBytes = sharedMarginBytes(sizeBytes_);
    start_ = jit::allocateStack(sizeBytes_ + 2 * marginBytes) + marginBytes;
}

void WorkgroupMemory::clear() const {
    if (sizeBytes_ != 0) jit::fillBytes(start_, 0, sizeBytes_);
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
