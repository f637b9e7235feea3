// How the workgroups of a compute shader can meet in buffers and images. It decides how they are given to threads.
#pragma once

namespace frisket {

namespace ir {
struct Body;
}

struct MemorySharing {
    static MemorySharing of(const ir::Body& body);

    // It has atomics outside shared memory that are applied at once, and so draw cache lines from core to core.
    bool contends = false;
    // A loop reads memory that may change. It could be waiting for an earlier workgroup, another queue or the host.
    bool mayWait = false;

    // Whether its atomics go without a lock while Dispatch::ownsMemory is set.
    bool canSkipLocks() const { return contends && !mayWait; }
};

}  // namespace frisket
