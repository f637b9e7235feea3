#include "render/program/fused_shading.h"

#include <algorithm>

#include "shader/program/program.h"

namespace frisket {
namespace {

// A form is earned once the work that it would take over has run for this many times LLVM's time on the separate
// routine. The more a form saves and the less it takes to compile, the lower its price.
constexpr uint64_t kNarrowPrice = 16;
constexpr uint64_t kWidePrice = 3;
constexpr uint64_t kBandsPrice = 2;

// Fusing saves about the same for each pixel of any shader, while a long shader's wide forms spill their registers and
// take LLVM ever longer. So beyond this the price rises with its square.
constexpr std::chrono::nanoseconds kShortShaderPrice = std::chrono::milliseconds(16);

uint64_t basePriceNs(const jit::Routine& separate) {
    const double price = separate.optimizingPrice().count();
    return static_cast<uint64_t>(price * std::max(1.0, price / kShortShaderPrice.count()));
}

// Reading a thread's clock is a system call, so only some of the lists are timed.
constexpr uint32_t kShortListsPerTiming = 127, kLongListsPerTiming = 13;

}  // namespace

void FusedShading::allow(const jit::Routine& separate, const ShaderProgram& shader, const ResourceLayout& layout,
                         const FragmentKey& fusedKey) {
    recipe_.emplace(Recipe{shader, layout, fusedKey});
    const uint64_t priceNs = basePriceNs(separate);
    forms_[kNarrow].allow(separate, kNarrowPrice * priceNs);
    if (shader.reflection().seesSubgroupSize || shader.reflection().hasSideEffects) return;
    wideLanes_ = std::min(4U * fusedKey.lanes, kMaxFragmentLanes);
    forms_[kWide].allow(separate, kWidePrice * priceNs);
    if (!fusedKey.shadesPerSample) forms_[kBands].allow(separate, kBandsPrice * priceNs);
}

DrawShading FusedShading::best(const jit::Routine& separate, uint32_t quadsPerVector) {
    FragmentFn* const narrow = entry(kNarrow);
    DrawShading shading{.callsColorRoutine = narrow == nullptr};
    shading.shortLists = {.loose = narrow ? narrow : separate.entry<FragmentFn>(), .quadsPerVector = quadsPerVector};
    shading.mayWiden = forms_[kWide].isPending() || forms_[kBands].isPending();
    shading.longLists = widen(shading.shortLists);
    return shading;
}

ShadingEntries FusedShading::widen(ShadingEntries entries) {
    if (FragmentFn* const wide = entry(kWide)) {
        entries.loose = wide;
        entries.quadsPerVector = wideLanes_ / kQuadPixels;
    }
    if (FragmentFn* const bands = entry(kBands)) {
        entries.bands = bands;
        entries.quadsPerBand = wideLanes_ / kQuadPixels;
    }
    return entries;
}

FragmentFn* FusedShading::entry(Form form) {
    return forms_[form].entry<FragmentFn>([&](OnMiss onMiss) { return compile(form, onMiss); });
}

jit::RoutinePtr FusedShading::compile(Form form, OnMiss onMiss) {
    auto [shader, layout, key] = recipe_.value();
    if (form != kNarrow) key.lanes = wideLanes_;
    key.shadesBands = form == kBands;
    return compileFragmentRoutine(shader, layout, key, onMiss);
}

uint32_t FusedShading::timingWeight(const Work& work) const {
    const bool isForWide = work.isOfLongList && wideLanes_ != 0;
    if (isForWide ? !forms_[kWide].wantsWork() && !forms_[kBands].wantsWork() : !forms_[kNarrow].wantsWork()) return 0;
    constinit thread_local uint32_t calls = 0;
    const uint32_t weight = work.isOfLongList ? kLongListsPerTiming : kShortListsPerTiming;
    return ++calls % weight == 0 ? weight : 0;
}

void FusedShading::addTime(const Work& work, uint64_t timeNs) {
    if (!work.isOfLongList || wideLanes_ == 0) return forms_[kNarrow].addWork(timeNs);
    const uint32_t quads = work.looseQuads + work.bandQuads;
    // Without a routine for bands, the packer does not look for them. Their share is then guessed from how full the
    // blocks are.
    const uint32_t blockQuads = work.blocks * kBlockQuads;
    const uint64_t bandsNs = forms_[kBands].isPending() ? timeNs * std::min(quads, blockQuads) / blockQuads
                                                        : timeNs * work.bandQuads / quads;
    forms_[kBands].addWork(bandsNs);
    forms_[kWide].addWork(timeNs - bandsNs);
}

}  // namespace frisket
