// How a workgroup runs on one thread, one vector of invocations after another.
//
// Barriers cut a compute shader into phases. Each vector runs a phase and leaves; when all have, each resumes with
// the next. What must last from one phase to the next is kept on the stack, once for each vector.
//
// A tessellation control shader runs in the same way: a lane is a patch, and a vector is one invocation of each.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "jit/builder/function.h"
#include "shader/codegen/write_mark.h"
#include "shader/program/shader_io.h"

namespace frisket {

class DeferredAtomics;
struct MemoryAccess;

// The memory of a workgroup's shared variables, on the stack of the current function.
class WorkgroupMemory {
public:
    WorkgroupMemory(const ShaderProgram& program, uint32_t lanes);

    void clear() const;
    void noteWrite(const MemoryAccess& access) const;
    jit::Pointer start() const { return start_; }

private:
    uint32_t sizeBytes_;
    jit::Pointer start_;
    // Only if there is much memory for each invocation. A write lies at its offset, which the mark follows, from the
    // start of a variable or of one of its planes. Those starts are listed in rising order.
    std::optional<WriteMark> mark_;
    std::vector<uint32_t> writeStartsBytes_;
};

struct Workgroup {
    static constexpr uint32_t kFirstPhase = 0;
    static constexpr uint32_t kFinished = UINT32_MAX;

    const WorkgroupMemory& shared;
    uint32_t vectorCount;
    jit::U32s vector;  // The number of the one that runs.
    // The phase to run. At a barrier the shader sets it to the next, and branches to `suspended`.
    jit::Variable phase;
    jit::Block suspended;
    const DeferredAtomics* deferredAtomics = nullptr;
    jit::Mask ownsMemory;  // A scalar, if it is valid: no other thread touches the buffers and images that it writes.
};

// Whether the shader ever suspends. A workgroup of one vector has nobody to wait for.
bool hasPhases(const ShaderProgram& program, uint32_t vectorCount);

// Emits the loops that take every vector through every phase, around the code from `emitVector`.
void forEachVector(const ShaderProgram& program, const WorkgroupMemory& shared, uint32_t vectorCount,
                   FunctionRef<void(const Workgroup&)> emitVector);

// Like emitShader. Control falls through when the vector has finished.
ShaderOutputs emitWorkgroupShader(const ShaderInvocation& invocation, const Workgroup& workgroup);

}  // namespace frisket
