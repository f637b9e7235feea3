#include "inspect/probe.h"

#include <algorithm>
#include <bit>

namespace frisket::inspect {
namespace {

// Generated code passes the late test no context of ours.
thread_local BlockProbe* probeInFlight = nullptr;

constexpr Outcome kStencilOutcomes[] = {Outcome::FailedStencil, Outcome::FailedDepth, Outcome::Passed};

template <typename Visit>
void forEachCell(uint64_t cells, Visit visit) {
    for (; cells != 0; cells &= cells - 1) visit(static_cast<uint32_t>(std::countr_zero(cells)));
}

}  // namespace

Probes::Probes(std::shared_ptr<const DrawState> drawState, DepthFormat depthFormat, jit::RoutinePtr rejection,
               jit::RoutinePtr lateTest, bool findsDepth)
    : state(std::move(drawState)),
      depthFormat(depthFormat),
      rejection(std::move(rejection)),
      lateTest(std::move(lateTest)) {
    const ShaderExports exports{state->shader.depthExport != DepthExport::None, state->shader.exportsReference};
    const auto compile = [&](const TestKey& part) -> jit::RoutinePtr {
        const TestKey key = normalize(part);
        if (key.doesNothing()) return nullptr;
        return this->lateTest ? compileQuadTest(key, state->samples, exports) : compileBlockTest(key, state->samples);
    };
    const TestKey& test = state->test;
    bounds = compile({.depthFormat = depthFormat, .boundsTest = test.boundsTest});
    stencil = compile({.front = {.compareOp = test.front.compareOp}, .back = {.compareOp = test.back.compareOp}});
    depth = compile({.depthFormat = depthFormat, .depthWrite = findsDepth && depthFormat != DepthFormat::None});
}

void Probes::link() const {
    for (const jit::RoutinePtr& kernel : {rejection, lateTest, bounds, stencil, depth}) {
        if (kernel) kernel->entry<void()>();
    }
}

BlockProbe::BlockProbe(const Probes& probes, const TileContext& tile, const TestValues& values, CoveredBlock block,
                       std::span<const uint64_t> coverage, float* spareDepth)
    : probes_(probes),
      state_(*probes.state),
      tile_(tile),
      spareTile_(tile),
      values_(values),
      block_(block),
      backFacing_((block.place >> place::kBackFacingShift & 1) != 0) {
    spareTile_.depth = spareDepth;
    std::ranges::copy(coverage, covered_.begin());
    for (uint32_t sample = 0; sample < state_.samples; ++sample) {
        references_[sample].fill(values.stencil[backFacing_].reference);
        if (tile.stencil) std::copy_n(tile.stencil + indexOf(0, sample), kBlockPixels, stencilBefore_[sample].begin());
        if (tile.depth) std::copy_n(tile.depth + indexOf(0, sample), kBlockPixels, depthBefore_[sample].begin());
    }
    if (probes.lateTest) {
        runKernel(probes.rejection, tile_, admitted_);
    } else {
        tested_ = covered_;
        if (spareDepth) runKernel(probes.depth, spareTile_, passed_);
        runKernel(probes.bounds, tile_, inBounds_);
        runKernel(probes.stencil, tile_, stencilPassed_);
    }
    probeInFlight = this;
}

BlockProbe::~BlockProbe() { probeInFlight = nullptr; }

size_t BlockProbe::indexOf(uint32_t cell, uint32_t sample) const {
    return size_t{sample} * kPlanePitchPixels + (block_.place & place::kPlaneIndexMask) + cell;
}

void BlockProbe::runKernel(const jit::RoutinePtr& kernel, const TileContext& tile, PerSample<uint64_t>& passed) const {
    passed = covered_;
    if (kernel) kernel->entry<BlockTestFn>()(&tile, &values_, &block_, passed.data(), 1);
}

void BlockProbe::watchLateTest(const TileContext* tile, const TestValues* /*values*/, const QuadQueue* queue,
                               uint32_t firstQuad, uint32_t quadCount, ShadedPixels* pixels) {
    probeInFlight->runLateTest(tile, *queue, firstQuad, quadCount, *pixels);
}

// The quads are of one covered block, so no two share a sample, and all can be probed before any is written.
void BlockProbe::runLateTest(const TileContext* tile, const QuadQueue& queue, uint32_t firstQuad, uint32_t quadCount,
                             ShadedPixels& pixels) {
    const auto forEachSample = [&](const ShadedPixels& source, auto visit) {
        for (uint32_t lane = 0; lane < quadCount * kQuadPixels; ++lane) {
            const uint32_t cell = queue.place[firstQuad + lane / kQuadPixels] % kBlockPixels + lane % kQuadPixels;
            for (uint32_t sample = 0; sample < state_.samples; ++sample) {
                if (source.coverage[lane] >> coverageBitOf(sample) & 1) visit(lane, cell, sample);
            }
        }
    };
    const auto run = [&](const jit::RoutinePtr& kernel, const TileContext* on, ShadedPixels& result,
                         PerSample<uint64_t>& passed) {
        if (kernel) kernel->entry<QuadTestFn>()(on, &values_, &queue, firstQuad, quadCount, &result);
        forEachSample(result, [&](uint32_t, uint32_t cell, uint32_t sample) { passed[sample] |= uint64_t{1} << cell; });
    };
    const auto probe = [&](const jit::RoutinePtr& kernel, const TileContext& on, PerSample<uint64_t>& passed) {
        ShadedPixels copy = pixels;
        run(kernel, &on, copy, passed);
    };
    if (state_.shader.exportsReference) {
        forEachSample(pixels, [&](uint32_t lane, uint32_t cell, uint32_t sample) {
            references_[sample][cell] = static_cast<uint8_t>(pixels.reference[lane]);
            wideReferences_ += pixels.reference[lane] > 0xff ? 1 : 0;
        });
    }
    probe(spareTile_.depth ? probes_.depth : nullptr, spareTile_, tested_);
    probe(probes_.bounds, tile_, inBounds_);
    probe(probes_.stencil, tile_, stencilPassed_);
    run(probes_.lateTest, tile, pixels, passed_);
}

void BlockProbe::finish(std::span<const uint64_t> survivors) {
    if (probes_.lateTest) return;
    std::ranges::copy(survivors, passed_.begin());
    admitted_ = passed_;
}

uint64_t BlockProbe::samplesThat(Outcome outcome, uint32_t sample) const {
    switch (outcome) {
        case Outcome::Discarded: return covered_[sample] & ~tested_[sample];
        case Outcome::FailedBounds: return tested_[sample] & ~inBounds_[sample];
        case Outcome::FailedStencil: return inBounds_[sample] & ~stencilPassed_[sample];
        case Outcome::FailedDepth: return inBounds_[sample] & stencilPassed_[sample] & ~passed_[sample];
        default: return passed_[sample];
    }
}

VkStencilOp BlockProbe::opFor(Outcome outcome) const {
    const StencilOps& ops = backFacing_ ? state_.test.back : state_.test.front;
    switch (outcome) {
        case Outcome::FailedStencil: return ops.failOp;
        case Outcome::FailedDepth: return ops.depthFailOp;
        case Outcome::Passed: return ops.passOp;
        default: return VK_STENCIL_OP_KEEP;
    }
}

void BlockProbe::count(Counts& counts, uint8_t* undefinedStencil, uint8_t* undefinedDepth) const {
    counts.wideReferences += wideReferences_;
    for (uint32_t sample = 0; sample < state_.samples; ++sample) {
        if (state_.shader.exportsReference)
            forEachCell(tested_[sample],
                        [&](uint32_t cell) { counts.exportedReferences.set(references_[sample][cell]); });
        for (size_t i = 0; i < kOutcomes; ++i)
            counts.byOutcome[i] += std::popcount(samplesThat(static_cast<Outcome>(i), sample));
        counts.rejectedEarly += std::popcount(covered_[sample] & ~admitted_[sample]);
        countStencil(counts, sample, undefinedStencil ? undefinedStencil + indexOf(0, sample) : nullptr);
        if (undefinedDepth) countDepth(counts, sample, undefinedDepth + indexOf(0, sample));
    }
}

void BlockProbe::countStencil(Counts& counts, uint32_t sample, uint8_t* undefined) const {
    const StencilValues face = values_.stencil[backFacing_];
    const bool compares = readsOperands((backFacing_ ? state_.test.back : state_.test.front).compareOp);
    for (const Outcome outcome : kStencilOutcomes) {
        const VkStencilOp op = opFor(outcome);
        const uint64_t cells = samplesThat(outcome, sample);
        const bool rises = op == VK_STENCIL_OP_INCREMENT_AND_CLAMP;
        if (face.writeMask != 0 && (rises || op == VK_STENCIL_OP_DECREMENT_AND_CLAMP)) {
            const uint8_t limit = rises ? 0xff : 0;
            forEachCell(cells, [&](uint32_t cell) { counts.saturated += stencilBefore_[sample][cell] == limit; });
        }
        if (!undefined) continue;
        const bool overwrites = op == VK_STENCIL_OP_ZERO || op == VK_STENCIL_OP_REPLACE;
        forEachCell(cells, [&](uint32_t cell) {
            counts.undefinedStencil += compares && (undefined[cell] & face.compareMask) != 0;
            if (overwrites) undefined[cell] &= ~face.writeMask;
        });
    }
}

void BlockProbe::countDepth(Counts& counts, uint32_t sample, uint8_t* undefined) const {
    const TestKey& test = state_.test;
    const uint64_t compared = test.comparesDepth() ? inBounds_[sample] & stencilPassed_[sample] : 0;
    forEachCell(test.boundsTest ? tested_[sample] : compared,
                [&](uint32_t cell) { counts.undefinedDepth += undefined[cell] != 0; });
    if (test.depthWrite) forEachCell(passed_[sample], [&](uint32_t cell) { undefined[cell] = 0; });
}

std::optional<PixelEvent> BlockProbe::eventAt(uint32_t cell, uint32_t sample) const {
    if ((covered_[sample] >> cell & 1) == 0) return {};
    PixelEvent event{.layer = tile_.layer,
                     .sample = sample,
                     .backFacing = backFacing_,
                     .reference = references_[sample][cell],
                     .depthScale = depthScale(probes_.depthFormat)};
    for (size_t i = 0; i < kOutcomes; ++i) {
        if (samplesThat(static_cast<Outcome>(i), sample) >> cell & 1) event.outcome = static_cast<Outcome>(i);
    }
    event.op = opFor(event.outcome.value());
    const size_t index = indexOf(cell, sample);
    if (tile_.stencil) {
        event.stencilBefore = stencilBefore_[sample][cell];
        event.stencilAfter = tile_.stencil[index];
    }
    if (tile_.depth) {
        event.depthBefore = depthBefore_[sample][cell];
        event.depthAfter = tile_.depth[index];
        if (event.outcome != Outcome::Discarded) event.depth = spareTile_.depth[index];
    }
    return event;
}

}  // namespace frisket::inspect
