#include "render/tile/tile_pipeline.h"

#include <algorithm>
#include <bit>
#include <ranges>

namespace frisket {
namespace {

constexpr uint32_t kCoverageMasks = 8192;
// Few enough that a batch's fragments and primitives are still in the nearest cache when the test reads them.
constexpr uint32_t kBatchFragments = 512;

uint64_t countSamples(const CoveredBlocks& fragments) {
    uint64_t count = 0;
    for (const uint64_t mask : fragments.masks()) count += std::popcount(mask);
    return count;
}

uint64_t countPixels(const CoveredBlocks& fragments) {
    uint64_t count = 0;
    for (uint32_t i = 0; i < fragments.count; ++i) count += std::popcount(fragments.pixels(i));
    return count;
}

void add(std::atomic<uint64_t>& counter, uint64_t amount) {
    if (amount != 0) counter.fetch_add(amount, std::memory_order_relaxed);
}

void removeSamples(const CoveredBlocks& fragments, uint32_t sampleBits) {
    for (size_t i = 0; i < fragments.masks().size(); ++i) {
        if ((sampleBits >> i % fragments.samples & 1) != 0) fragments.coverage[i] = 0;
    }
}

// Moves the fragments that still cover a sample to the front, and gives their number.
uint32_t dropEmpty(const CoveredBlocks fragments) {
    size_t kept = 0;
    for (size_t i = 0; i < fragments.count; ++i) {
        fragments.fragments[kept] = fragments.fragments[i];
        uint64_t any = 0;
        for (size_t sample = 0; sample < fragments.samples; ++sample) {
            any |= fragments.coverage[kept * fragments.samples + sample] =
                fragments.coverage[i * fragments.samples + sample];
        }
        kept += any != 0 ? 1 : 0;
    }
    return kept;
}

// How many fragments come before the first that shares a pixel with an earlier one.
uint32_t countBeforeOverlap(const CoveredBlocks& fragments) {
    uint64_t seen[kTileBlocks] = {};
    for (uint32_t i = 0; i < fragments.count; ++i) {
        uint64_t& ofBlock = seen[place::block(fragments.fragments[i].place)];
        if ((ofBlock & fragments.pixels(i)) != 0) return i;
        ofBlock |= fragments.pixels(i);
    }
    return fragments.count;
}

}  // namespace

TilePipeline::TilePipeline(TileBuffers& buffers)
    : buffers_(buffers), fragments_(kCoverageMasks), coverage_(kCoverageMasks) {
    job_.summaries = &summaries_;
    job_.judge = blockJudge();
}

void TilePipeline::beginTile(const std::byte* bins, TileLocation location) {
    tile_.bins = job_.bins = bins;
    tile_.xPixels = static_cast<float>(location.xPixels);
    tile_.yPixels = static_cast<float>(location.yPixels);
    tile_.layer = location.layer;
    job_.tileXPixels = static_cast<int32_t>(location.xPixels);
    job_.tileYPixels = static_cast<int32_t>(location.yPixels);
    waiting_.clear();
    finish();
}

void TilePipeline::finish() {
    shadeWaiting();
    summaries_.forget();
    currentDraw_ = nullptr;
    subpass_ = nullptr;
    boundColors_ = 0;
}

CoveredBlocks TilePipeline::allFragments() {
    return {fragments_.data(), coverage_.data(), kCoverageMasks / samples_, samples_};
}

void TilePipeline::beginDraw(const TileDraw& draw) {
    const DrawPlan& plan = *draw.plan;
    if (subpass_ != &plan.subpass || samples_ != plan.samples) finish();
    summaries_.beginDraw();
    const bool isNewPlan = !currentDraw_ || currentDraw_->plan != &plan;
    currentDraw_ = &draw;
    if (!isNewPlan) return;

    subpass_ = &plan.subpass;
    summaries_.samples = samples_ = plan.samples;
    job_.sampleMask = plan.sampleMask;
    job_.overestimates = plan.overestimates;
    job_.rules = &plan.rules;

    const auto planes = [&](uint32_t attachment, VkImageAspectFlags aspect, bool writes) {
        const uint32_t buffer = bufferIndex(attachment, aspect);
        return writes ? buffers_.modify(buffer) : const_cast<void*>(buffers_.read(buffer));
    };
    const TestPlacement& placement = plan.routines.placement;
    if (placement.early.usesDepth() || placement.late.usesDepth()) {
        summaries_.depth = tile_.depth =
            static_cast<float*>(planes(subpass_->depth, VK_IMAGE_ASPECT_DEPTH_BIT, plan.rules.writesDepth));
    }
    if (placement.early.usesStencil() || placement.late.usesStencil()) {
        summaries_.stencil = tile_.stencil =
            static_cast<uint8_t*>(planes(subpass_->stencil, VK_IMAGE_ASPECT_STENCIL_BIT, plan.rules.writesStencil));
    }
}

void TilePipeline::bindColors(const DrawPlan& plan) {
    for (uint32_t colors = plan.routines.writtenColors & ~boundColors_; colors != 0; colors &= colors - 1) {
        const int color = std::countr_zero(colors);
        tile_.colors[color] =
            static_cast<uint32_t*>(buffers_.modify(bufferIndex(subpass_->colors[color], VK_IMAGE_ASPECT_COLOR_BIT)));
    }
    for (const AttachmentInput& input : plan.routines.inputs) {
        const uint32_t attachment = subpass_->attachmentOf(input);
        tile_.inputs[input.index] = buffers_.read(bufferIndex(attachment, VK_IMAGE_ASPECT_COLOR_BIT));
        tile_.stencilInputs[input.index] =
            static_cast<const uint8_t*>(buffers_.read(bufferIndex(attachment, VK_IMAGE_ASPECT_STENCIL_BIT)));
    }
    boundColors_ |= plan.routines.writtenColors;
}

void TilePipeline::draw(const TileDraw& draw, std::span<const BinOffset> primitives) {
    if (currentDraw_ != &draw) beginDraw(draw);
    const bool waitsForLateWrites = draw.plan->routines.placement.earlyReadsLateWrites();
    while (!primitives.empty()) {
        if (waitingFragments_ + kBatchFragments > allFragments().count) shadeWaiting();
        CoveredBlocks batch = allFragments().subspan(waitingFragments_, kBatchFragments);
        batch.count = cover_(job_, primitives, batch);
        while (batch.count != 0) {
            const uint32_t count = waitsForLateWrites ? countBeforeOverlap(batch) : batch.count;
            process(draw, batch.subspan(0, count));
            batch = batch.subspan(count, batch.count - count);
        }
    }
}

void TilePipeline::process(const TileDraw& draw, const CoveredBlocks& fragments) {
    const DrawPlan& plan = *draw.plan;
    const DrawRoutines& routines = plan.routines;
    if (routines.usesRasterCoverage) rasterCoverage_.assign(fragments.masks().begin(), fragments.masks().end());
    if (plan.earlyTest)
        plan.earlyTest(&tile_, &plan.state.testValues, fragments.fragments, fragments.coverage, fragments.count);
    if (plan.maskedAfterTest != 0) removeSamples(fragments, plan.maskedAfterTest);

    const bool countsEarly = draw.occlusion && routines.placement.countsEarly;
    if (countsEarly) add(draw.occlusion->samplesPassed, countSamples(fragments));
    if (!plan.shade) return;
    if (routines.defersShading && (!draw.occlusion || countsEarly)) {
        defer(draw, fragments);
        return;
    }
    shadeWaiting();
    if (draw.statistics) {
        add(draw.statistics->fragmentInvocations,
            routines.packing.perSample ? countSamples(fragments) : countPixels(fragments));
    }
    shade(draw, fragments, routines.usesRasterCoverage ? rasterCoverage_.data() : nullptr);
}

void TilePipeline::drawSingly(const TileDraw& draw, std::span<const BinOffset> primitives, AroundFragment around) {
    if (currentDraw_ != &draw) beginDraw(draw);
    while (!primitives.empty()) {
        const CoveredBlocks batch = allFragments().subspan(0, kBatchFragments);
        const uint32_t count = cover_(job_, primitives, batch);
        for (uint32_t i = 0; i < count; ++i) {
            const CoveredBlocks fragment = batch.subspan(i, 1);
            around(tile_, fragment, [&] { process(draw, fragment); });
        }
    }
}

// The fragments lie just behind those that wait already.
void TilePipeline::defer(const TileDraw& draw, const CoveredBlocks& fragments) {
    const uint32_t count = draw.plan->earlyTest ? dropEmpty(fragments) : fragments.count;
    if (count == 0) return;
    if (waiting_.empty() || waiting_.back().draw != &draw) waiting_.push_back({&draw, waitingFragments_, 0});
    waiting_.back().count += count;
    waitingFragments_ += count;
}

// From the last fragment back to the first, takes away the samples that an opaque one replaces later.
void TilePipeline::removeHidden() {
    const size_t samples = samples_;
    uint64_t hidden[kTileBlocks * kMaxSamples];
    std::fill_n(hidden, kTileBlocks * samples, 0);
    bool anyOpaque = false;
    for (WaitingDraw& waiting : std::views::reverse(waiting_)) {
        const uint64_t hides = waiting.draw->plan->routines.isOpaque ? ~uint64_t{0} : 0;
        anyOpaque |= hides != 0;
        if (!anyOpaque) continue;
        const CoveredBlocks fragments = allFragments().subspan(waiting.first, waiting.count);
        for (size_t i = fragments.count; i-- > 0;) {
            uint64_t* const ofBlock = hidden + place::block(fragments.fragments[i].place) * samples;
            for (size_t sample = 0; sample < samples; ++sample) {
                uint64_t& coverage = fragments.coverage[i * samples + sample];
                coverage &= ~ofBlock[sample];
                ofBlock[sample] |= coverage & hides;
            }
        }
    }
}

void TilePipeline::shadeWaiting() {
    if (!waiting_.empty()) removeHidden();
    for (const WaitingDraw& waiting : waiting_)
        shade(*waiting.draw, allFragments().subspan(waiting.first, waiting.count), nullptr);
    waiting_.clear();
    waitingFragments_ = 0;
}

void TilePipeline::shade(const TileDraw& draw, CoveredBlocks fragments, const uint64_t* rasterCoverage) {
    const DrawPlan& plan = *draw.plan;
    const bool isLong = fragments.count >= WideShading::kMinBlocks;
    const bool isWide = isLong && plan.shadeWide.loose;
    PackingRules packing = plan.routines.packing;
    if (isWide) packing.quadsPerVector = plan.shadeWide.lanes / kQuadPixels;
    packing.findsBands = isWide && plan.shadeWide.bands;
    while (fragments.count != 0) {
        const PackedQuads packed = packQuads_(packing, fragments, rasterCoverage, queues_);
        fragments = fragments.subspan(packed.fragments, fragments.count - packed.fragments);
        if (rasterCoverage) rasterCoverage += size_t{packed.fragments} * samples_;
        if (packed.looseQuads + packed.bandQuads == 0) continue;
        bindColors(plan);
        const auto runOn = [&](FragmentFn* routine, const QuadQueue& queue, uint32_t quads) {
            const uint32_t passed = quads != 0 ? routine(&tile_, &plan.state, draw.resources, &queue, quads) : 0;
            if (draw.occlusion) add(draw.occlusion->samplesPassed, passed);
        };
        const auto run = [&] {
            runOn(isWide ? plan.shadeWide.loose : plan.shade, queues_.loose, packed.looseQuads);
            runOn(plan.shadeWide.bands, queues_.bands, packed.bandQuads);
        };
        isLong ? plan.routines.wide.measure(run) : run();
    }
}

}  // namespace frisket
