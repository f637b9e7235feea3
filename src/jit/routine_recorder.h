// Tells which routines a piece of work asks RoutineCache for, so that a pipeline cache can keep them.
#pragma once

#include <vector>

#include "jit/routine.h"

namespace frisket::jit {

// Sees the requests of its own thread while it lives.
class RoutineRecorder {
public:
    // Without `mayGenerate`, a routine that is not cached throws an Error of VK_PIPELINE_COMPILE_REQUIRED.
    explicit RoutineRecorder(bool mayGenerate);
    ~RoutineRecorder();
    RoutineRecorder(const RoutineRecorder&) = delete;
    RoutineRecorder& operator=(const RoutineRecorder&) = delete;

    const std::vector<RoutinePtr>& routines() const { return routines_; }

    // RoutineCache calls these: before it runs a generator, and with what it returns.
    static void noteMiss();
    static void noteRoutine(const RoutinePtr& routine);

private:
    RoutineRecorder* outer_;
    bool mayGenerate_;
    std::vector<RoutinePtr> routines_;
};

}  // namespace frisket::jit
