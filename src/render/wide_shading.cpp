#include "render/wide_shading.h"

#include <utility>

#include "base/log.h"
#include "base/settings.h"
#include "shader/program.h"

namespace frisket {

FragmentFn* WideShading::entry() {
    const bool always = settings().widening == Widening::Always;
    try {
        if (generate_ && (always || isBusy())) routine_ = std::exchange(generate_, {})();
        return routine_ && (always || routine_->isCompiled()) ? routine_->entry<FragmentFn>() : nullptr;
    } catch (const std::exception& error) {
        logMessage(LogLevel::Warning, "a fragment shader keeps its narrow routine: %s", error.what());
        routine_ = nullptr;
        return nullptr;
    }
}

bool ignoresWidth(const Reflection& shader) { return !shader.seesLaneCount && !shader.hasSideEffects; }

}  // namespace frisket
