#include "render/program/wide_shading.h"

#include <algorithm>
#include <utility>

#include "base/log.h"
#include "base/settings.h"
#include "shader/program/program.h"

namespace frisket {

void WideShading::allow(const ShaderProgram& shader, const ResourceLayout& layout, const FragmentKey& narrowKey,
                        const TestKey& lateTest) {
    const Reflection& reflection = shader.reflection();
    if (settings().widening == Widening::Off || reflection.seesSubgroupSize || reflection.hasSideEffects) return;
    lanes_ = std::min(4U * narrowKey.lanes, kMaxFragmentLanes);
    generate_ = [this, &shader, &layout, key = narrowKey, lateTest]() mutable {
        key.lanes = lanes_;
        loose_ = compileFragmentRoutine(shader, layout, key);
        if (key.shadesPerSample) return;
        key.shadesBands = true;
        bands_ = compileFragmentRoutine(shader, layout, key);
        if (key.testsLate)
            lateTestOfBands_ = compileQuadTest(lateTest, key.samples, exportsOf(shader.reflection()), lanes_);
    };
}

WideEntries WideShading::entries() {
    const bool always = settings().widening == Widening::Always;
    const auto isReady = [&](const jit::RoutinePtr& routine) { return routine && (always || routine->isCompiled()); };
    try {
        if (generate_ && (always || isBusy())) std::exchange(generate_, {})();
        if (!isReady(loose_)) return {};
        WideEntries entries{lanes_, loose_->entry<FragmentFn>()};
        if (isReady(lateTestOfBands_)) entries.lateTestOfBands = lateTestOfBands_->entry<QuadTestFn>();
        if (isReady(bands_) && (!lateTestOfBands_ || entries.lateTestOfBands))
            entries.bands = bands_->entry<FragmentFn>();
        return entries;
    } catch (const std::exception& error) {
        logMessage(LogLevel::Warning, "a fragment shader keeps its narrow routine: %s", error.what());
        loose_ = nullptr;
        return {};
    }
}

}  // namespace frisket
