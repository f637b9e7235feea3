// The routine that runs the workgroups of a compute shader, and the dispatch that spreads them over the workers.
#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "routine/resource_use.h"
#include "shader/codegen/memory_sharing.h"
#include "shader/description/resources.h"
#include "shader/program/program.h"

namespace frisket {

class ThreadPool;
namespace jit {
class Routine;
}

struct Dispatch {
    std::array<uint32_t, 3> baseGroup{};
    std::array<uint32_t, 3> groupCount{};
    // For the routine: no other thread touches what these workgroups write, so their atomics need no lock.
    bool ownsMemory = false;
};

class ComputeRoutine {
public:
    // Throws an Error for a shader that cannot be compiled. Keeps neither argument.
    ComputeRoutine(const ShaderProgram& program, const ResourceLayout& layout);

    // Returns when every workgroup has finished.
    void dispatch(ThreadPool& pool, const Resources& resources, const Dispatch& dispatch) const;

    uint32_t invocationsPerWorkgroup() const { return invocationsPerWorkgroup_; }
    uint32_t subgroupSize() const { return subgroupSize_; }
    const ResourceUse& resourceUse() const { return resourceUse_; }

private:
    ResourceUse resourceUse_;
    std::shared_ptr<const jit::Routine> routine_;
    uint32_t invocationsPerWorkgroup_ = 1;
    uint32_t subgroupSize_;
    MemorySharing sharing_;
};

}  // namespace frisket
