// Finds out what the depth-stencil test does to each sample of one covered block, by running parts of the test that
// write nothing.
#pragma once

#include "inspect/records.h"
#include "routine/depth_stencil_routine.h"

namespace frisket::inspect {

template <typename T>
using PerSample = std::array<T, kMaxSamples>;
template <typename T>
using PerCell = PerSample<std::array<T, kBlockPixels>>;

// The kernels for one state. They come from the generator of the real test.
struct Probes {
    // `rejection` is the early test of a draw that also tests late. `findsDepth` is for a pixel's history.
    Probes(std::shared_ptr<const DrawState> state, DepthFormat depthFormat, jit::RoutinePtr rejection,
           jit::RoutinePtr lateTest, bool findsDepth);

    // Waits for the machine code.
    void link() const;

    std::shared_ptr<const DrawState> state;
    DepthFormat depthFormat;
    jit::RoutinePtr rejection;  // any of these may be null
    jit::RoutinePtr lateTest;
    jit::RoutinePtr bounds;
    jit::RoutinePtr stencil;
    jit::RoutinePtr depth;  // writes the fragment's depth, to a spare plane
};

// Make one before a covered block is tested and shaded, and finish it afterwards. Its thread must work on no other
// block in between.
class BlockProbe {
public:
    // `tile` has the planes that are attached, or null. `spareDepth` is as large as a depth buffer, or null.
    BlockProbe(const Probes& probes, const TileContext& tile, const TestValues& values, CoveredBlock block,
               std::span<const uint64_t> coverage, float* spareDepth);
    ~BlockProbe();
    BlockProbe(const BlockProbe&) = delete;

    // Stands in for the late test in FragmentState, and calls the real one.
    static QuadTestFn watchLateTest;

    // `survivors` is the coverage that the early test left.
    void finish(std::span<const uint64_t> survivors);

    uint64_t samplesThat(Outcome outcome, uint32_t sample) const;
    // Those that the early test lets through when nothing is inspected.
    uint64_t admitted(uint32_t sample) const { return admitted_[sample]; }

    // `undefinedStencil` has the undefined bits of each sample, and `undefinedDepth` a byte that is not zero for an
    // undefined depth. They are laid out as a stencil buffer, or null, and are brought up to date.
    void count(Counts& counts, uint8_t* undefinedStencil, uint8_t* undefinedDepth) const;
    std::optional<PixelEvent> eventAt(uint32_t cell, uint32_t sample) const;

private:
    size_t indexOf(uint32_t cell, uint32_t sample) const;
    VkStencilOp opFor(Outcome outcome) const;
    void runKernel(const jit::RoutinePtr& kernel, const TileContext& tile, PerSample<uint64_t>& passed) const;
    void runLateTest(const TileContext* tile, const QuadQueue& queue, uint32_t firstQuad, uint32_t quadCount,
                     ShadedPixels& pixels);
    void countStencil(Counts& counts, uint32_t sample, uint8_t* undefined) const;
    void countDepth(Counts& counts, uint32_t sample, uint8_t* undefined) const;

    const Probes& probes_;
    const DrawState& state_;
    TileContext tile_;
    TileContext spareTile_;
    const TestValues& values_;
    CoveredBlock block_;
    bool backFacing_;

    PerSample<uint64_t> covered_{};
    PerSample<uint64_t> admitted_{};
    PerSample<uint64_t> tested_{};  // not discarded
    PerSample<uint64_t> inBounds_{};
    PerSample<uint64_t> stencilPassed_{};
    PerSample<uint64_t> passed_{};
    uint64_t wideReferences_ = 0;
    PerCell<uint8_t> references_;
    PerCell<uint8_t> stencilBefore_;
    PerCell<float> depthBefore_;
};

}  // namespace frisket::inspect
