#include "shader/workgroup.h"

#include <algorithm>

#include "shader/generator.h"
#include "shader/memory_access.h"

namespace frisket {

SharedMemory::SharedMemory(const ShaderProgram& program) : sizeBytes_(program.body().sharedBytes) {
    if (sizeBytes_ == 0) return;
    const uint32_t marginBytes = sharedMarginBytes(sizeBytes_);
    start_ = jit::allocateStack(sizeBytes_ + 2 * marginBytes) + marginBytes;
}

void SharedMemory::clear() const {
    if (sizeBytes_ != 0) jit::fillBytes(start_, 0, sizeBytes_);
}

bool hasPhases(const ShaderProgram& program, uint32_t subgroupCount) {
    return subgroupCount > 1 && std::ranges::any_of(program.body().blocks, &ir::Block::endsInBarrier);
}

void emitComputeShader(const ShaderInvocation& invocation, const Workgroup& workgroup) {
    Generator(invocation, &workgroup).run();
}

}  // namespace frisket
