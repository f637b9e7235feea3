#include "render/program/wide_shading.h"

#include <algorithm>
#include <utility>

#include "base/log.h"
#include "base/settings.h"
#include "shader/program/program.h"

namespace frisket {
namespace {

// How many times as long as optimising its narrow routine a shader must have run. The two wide routines together take
// LLVM about that many times as long.
constexpr int64_t kBusyFactor = 4;

}  // namespace

void WideShading::allow(jit::RoutinePtr narrow, const ShaderProgram& shader, const ResourceLayout& layout,
                        const FragmentKey& narrowKey, const TestKey& lateTest) {
    const Reflection& reflection = shader.reflection();
    if (settings().widening == Widening::Off || reflection.seesSubgroupSize || reflection.hasSideEffects) return;
    lanes_ = std::min(4U * narrowKey.lanes, kMaxFragmentLanes);
    recipe_.emplace(Recipe{shader, layout, narrowKey, lateTest}).key.lanes = lanes_;
    busyNanoseconds_ = kBusyFactor * narrow->optimizingPrice().count();
    narrow_ = std::move(narrow);
}

bool WideShading::isEarned(const Recipe& recipe) {
    if (!narrow_->isOptimized()) return false;
    if (std::exchange(hasOptimizedNarrow_, true)) return isBusy();
    // The time in quick code has paid for the narrow routine. But an earlier run may have earned the wide ones.
    nanoseconds_ = 0;
    const jit::RoutinePtr cached = findFragmentRoutine(recipe.shader, recipe.layout, recipe.key);
    return cached && cached->isOptimized();
}

void WideShading::generate(Recipe recipe) {
    recipe_.reset();
    nanoseconds_ = busyNanoseconds_;
    auto& [shader, layout, key, lateTest] = recipe;
    loose_ = compileFragmentRoutine(shader, layout, key);
    if (!key.shadesPerSample) {
        key.shadesBands = true;
        bands_ = compileFragmentRoutine(shader, layout, key);
        if (key.testsLate)
            lateTestOfBands_ = compileQuadTest(lateTest, key.samples, exportsOf(shader.reflection()), lanes_);
    }
    if (settings().widening == Widening::Always) return;
    for (const jit::RoutinePtr& routine : {loose_, bands_, lateTestOfBands_}) {
        if (routine) routine->optimizeSoon();
    }
}

WideEntries WideShading::entries() {
    const bool always = settings().widening == Widening::Always;
    const auto isReady = [&](const jit::RoutinePtr& routine) { return routine && (always || routine->isOptimized()); };
    try {
        if (recipe_ && (always || isEarned(*recipe_))) generate(*recipe_);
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
