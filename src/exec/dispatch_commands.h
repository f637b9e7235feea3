// The commands that run compute shaders.
#pragma once

#include "routine/compute_routine.h"

namespace frisket {

class Executor;

struct DispatchCommand {
    const ComputeRoutine* routine;
    Dispatch dispatch;
    void run(Executor& executor) const;
};

struct IndirectDispatchCommand {
    const ComputeRoutine* routine;
    const std::byte* parameters;
    void run(Executor& executor) const;
};

}  // namespace frisket
