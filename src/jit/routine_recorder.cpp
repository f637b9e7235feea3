#include "jit/routine_recorder.h"

#include <utility>

#include "base/error.h"

namespace frisket::jit {
namespace {

thread_local RoutineRecorder* currentRecorder = nullptr;

}  // namespace

RoutineRecorder::RoutineRecorder(bool mayGenerate)
    : outer_(std::exchange(currentRecorder, this)), mayGenerate_(mayGenerate) {}

RoutineRecorder::~RoutineRecorder() { currentRecorder = outer_; }

void RoutineRecorder::noteMiss() {
    if (currentRecorder && !currentRecorder->mayGenerate_)
        fail(VK_PIPELINE_COMPILE_REQUIRED, "a routine is not cached");
}

void RoutineRecorder::noteRoutine(const RoutinePtr& routine) {
    if (currentRecorder) currentRecorder->routines_.push_back(routine);
}

}  // namespace frisket::jit
