#include "render/tile/tile_pipeline.h"

#include <algorithm>
#include <bit>
#include <ranges>

#include "base/cpu.h"
#include "shader/description/resources.h"

namespace frisket {
namespace {

constexpr uint32_t kCoverageMasks = 8192;
// Coverage finds this many blocks before they are tested: so few that they and their primitives are still in the
// nearest cache.
constexpr uint32_t kBlocksAtOnce = 512;
// Fewer for a draw that writes depth: between lists its summaries are renewed, so that it can hide itself.
constexpr uint32_t kBlocksAtOnceWritingDepth = 256;

uint64_t countSamples(const CoveredBlocks& covered) {
    uint64_t count = 0;
    for (const uint64_t mask : covered.masks()) count += std::popcount(mask);
    return count;
}

uint64_t countPixels(const CoveredBlocks& covered) {
    uint64_t count = 0;
    for (uint32_t i = 0; i < covered.count; ++i) count += std::popcount(covered.pixels(i));
    return count;
}

void prefetchBytes(const void* start, size_t sizeBytes) {
    for (size_t i = 0; i < sizeBytes; i += kCacheLineBytes)
        __builtin_prefetch(static_cast<const std::byte*>(start) + i);
}

void add(std::atomic<uint64_t>& counter, uint64_t amount) {
    if (amount != 0) counter.fetch_add(amount, std::memory_order_relaxed);
}

void removeSamples(const CoveredBlocks& covered, uint32_t sampleBits) {
    for (size_t i = 0; i < covered.masks().size(); ++i) {
        if ((sampleBits >> i % covered.samples & 1) != 0) covered.coverage[i] = 0;
    }
}

// Moves the blocks that still cover a sample to the front, and gives their number.
[[gnu::always_inline]] inline uint32_t dropEmptyOf(const CoveredBlocks covered) {
    size_t kept = 0;
    for (size_t i = 0; i < covered.count; ++i) {
        covered.blocks[kept] = covered.blocks[i];
        uint64_t any = 0;
        for (size_t sample = 0; sample < covered.samples; ++sample) {
            any |= covered.coverage[kept * covered.samples + sample] = covered.coverage[i * covered.samples + sample];
        }
        kept += any != 0 ? 1 : 0;
    }
    return kept;
}

uint32_t dropEmpty(const CoveredBlocks& covered) {
    return covered.samples == 1 ? dropEmptyOf({covered.blocks, covered.coverage, covered.count, 1})
                                : dropEmptyOf(covered);
}

// How many blocks come before the first that shares a pixel with an earlier one.
uint32_t countBeforeOverlap(const CoveredBlocks& covered) {
    uint64_t seen[kTileBlocks] = {};
    for (uint32_t i = 0; i < covered.count; ++i) {
        uint64_t& ofBlock = seen[place::block(covered.blocks[i].place)];
        if ((ofBlock & covered.pixels(i)) != 0) return i;
        ofBlock |= covered.pixels(i);
    }
    return covered.count;
}

}  // namespace

TilePipeline::TilePipeline(TileBuffers& buffers)
    : buffers_(buffers), blocks_(kCoverageMasks), coverage_(kCoverageMasks) {
    coverageContext_.summaries = &summaries_;
    coverageContext_.judge = blockJudge();
    coverageContext_.verdict = &verdict_;
}

void TilePipeline::beginTile(const std::byte* bins, TileLocation location) {
    tile_.bins = coverageContext_.bins = bins;
    tile_.xPixels = static_cast<float>(location.xPixels);
    tile_.yPixels = static_cast<float>(location.yPixels);
    tile_.layer = location.layer;
    coverageContext_.tileXPixels = static_cast<int32_t>(location.xPixels);
    coverageContext_.tileYPixels = static_cast<int32_t>(location.yPixels);
    waiting_.clear();
    finish();
}

void TilePipeline::prefetch(std::span<const TileDraw> draws, const TileList& list) {
    const DrawPlan* previous = nullptr;
    for (const TileList::Draw& listed : list.draws()) {
        const TileDraw& draw = draws[listed.index];
        __builtin_prefetch(draw.resources);
        if (draw.plan != previous) prefetchBytes(draw.plan, sizeof(DrawPlan));
        previous = draw.plan;
    }
}

void TilePipeline::finish() {
    shadeWaiting();
    summaries_.forget();
    currentDraw_ = nullptr;
    subpass_ = nullptr;
    boundColors_ = 0;
}

CoveredBlocks TilePipeline::allBlocks() {
    return {blocks_.data(), coverage_.data(), kCoverageMasks / samples_, samples_};
}

void TilePipeline::beginDraw(const TileDraw& draw) {
    const DrawPlan& plan = *draw.plan;
    if (subpass_ != &plan.subpass || samples_ != plan.samples) finish();
    const bool isNewPlan = !currentDraw_ || currentDraw_->plan != &plan;
    // Draws with the same plan can share a verdict, as if they were one long draw. But once the stencil has been
    // written, fresh summaries may decide more blocks.
    if (isNewPlan || summaries_.ofStencil.written != 0) {
        if (plan.rules.test.doesNothing()) {
            verdict_ = {};
        } else {
            verdict_.judgedBlocks = 0;
        }
    }
    summaries_.beginDraw();
    currentDraw_ = &draw;
    if (!isNewPlan) return;

    subpass_ = &plan.subpass;
    summaries_.samples = samples_ = plan.samples;
    coverageContext_.sampleMask = plan.sampleMask;
    coverageContext_.overestimates = plan.overestimates;
    coverageContext_.rules = &plan.rules;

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
        summaries_.stencil = coverageContext_.stencil = tile_.stencil =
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
    const uint32_t blocksAtOnce = draw.plan->rules.writesDepth ? kBlocksAtOnceWritingDepth : kBlocksAtOnce;
    while (!primitives.empty()) {
        if (waitingBlocks_ + kBlocksAtOnce > allBlocks().count) shadeWaiting();
        summaries_.ofDepth.expireWritten();
        CoveredBlocks found = allBlocks().subspan(waitingBlocks_, blocksAtOnce);
        const FoundBlocks result = cover_(coverageContext_, primitives, found);
        found.count = result.count;
        while (found.count != 0) {
            const uint32_t count = waitsForLateWrites ? countBeforeOverlap(found) : found.count;
            process(draw, found.subspan(0, count), result.areAccepted);
            found = found.subspan(count, found.count - count);
        }
    }
}

void TilePipeline::process(const TileDraw& draw, const CoveredBlocks& covered, bool areAccepted) {
    const DrawPlan& plan = *draw.plan;
    const DrawRoutines& routines = plan.routines;
    if (routines.usesRasterCoverage) rasterCoverage_.assign(covered.masks().begin(), covered.masks().end());
    const bool isTested = plan.earlyTest && !areAccepted;
    if (isTested) plan.earlyTest(&tile_, &plan.state.testValues, covered.blocks, covered.coverage, covered.count);
    if (plan.maskedAfterTest != 0) removeSamples(covered, plan.maskedAfterTest);

    const bool countsEarly = draw.occlusion && routines.placement.countsEarly;
    if (countsEarly) add(draw.occlusion->samplesPassed, countSamples(covered));
    if (!routines.fragment) return;
    if (routines.defersShading && (!draw.occlusion || countsEarly)) {
        defer(draw, isTested ? dropEmpty(covered) : covered.count);
        return;
    }
    shadeWaiting();
    if (draw.statistics && !routines.coarse) {
        add(draw.statistics->fragmentInvocations,
            routines.packing.perSample ? countSamples(covered) : countPixels(covered));
    }
    shade(draw, covered, routines.usesRasterCoverage ? rasterCoverage_.data() : nullptr);
}

void TilePipeline::drawSingly(const TileDraw& draw, std::span<const BinOffset> primitives, AroundBlock around) {
    if (currentDraw_ != &draw) beginDraw(draw);
    while (!primitives.empty()) {
        const CoveredBlocks found = allBlocks().subspan(0, kBlocksAtOnce);
        const uint32_t count = cover_(coverageContext_, primitives, found).count;
        for (uint32_t i = 0; i < count; ++i) {
            const CoveredBlocks one = found.subspan(i, 1);
            around(tile_, one, [&] { process(draw, one, /*areAccepted=*/false); });
        }
    }
}

// The blocks lie just after those that wait already, so they join the list without being copied.
void TilePipeline::defer(const TileDraw& draw, uint32_t count) {
    if (count == 0) return;
    prefetchInputs(draw, allBlocks().subspan(waitingBlocks_, count));
    if (waiting_.empty() || waiting_.back().draw != &draw) waiting_.push_back({&draw, waitingBlocks_, 0});
    waiting_.back().count += count;
    waitingBlocks_ += count;
}

// From the last waiting block back to the first, takes away the samples that a later opaque draw replaces.
void TilePipeline::removeHidden() {
    const size_t samples = samples_;
    uint64_t hidden[kTileBlocks * kMaxSamples];
    std::fill_n(hidden, kTileBlocks * samples, 0);
    bool anyOpaque = false;
    for (WaitingDraw& waiting : std::views::reverse(waiting_)) {
        const uint64_t hides = waiting.draw->plan->routines.isOpaque ? ~uint64_t{0} : 0;
        anyOpaque |= hides != 0;
        if (!anyOpaque) continue;
        const CoveredBlocks covered = allBlocks().subspan(waiting.first, waiting.count);
        for (size_t i = covered.count; i-- > 0;) {
            uint64_t* const ofBlock = hidden + place::block(covered.blocks[i].place) * samples;
            for (size_t sample = 0; sample < samples; ++sample) {
                uint64_t& coverage = covered.coverage[i * samples + sample];
                coverage &= ~ofBlock[sample];
                ofBlock[sample] |= coverage & hides;
            }
        }
    }
}

// A shader is too long for the CPU to run ahead to the loads of its next vector, so it would wait for each in turn.
void TilePipeline::prefetchInputs(const TileDraw& draw, const CoveredBlocks& covered) const {
    constexpr size_t kUsualPushBytes = 128;
    if (const void* pushConstants = draw.resources->pushConstants) prefetchBytes(pushConstants, kUsualPushBytes);
    __builtin_prefetch(draw.resources->sets);
    const uint32_t slots = draw.plan->routines.vertex->varyings.slotCount();
    if (slots == 0) return;
    const size_t lastSlotBytes = (slots - 1) * VaryingLayout::kSlotBytes;
    // A primitive's blocks are consecutive, so a large one can be skipped over several blocks at a time.
    constexpr uint32_t kStride = 8;
    for (uint32_t i = 0; i < covered.count; ++i) {
        const BinOffset primitive = covered.blocks[i].primitive;
        while (i + kStride < covered.count && covered.blocks[i + kStride].primitive == primitive) i += kStride;
        const auto& interpolants = *reinterpret_cast<const Interpolants*>(tile_.bins + primitive + sizeof(Primitive));
        for (const BinOffset vertex : interpolants.vertices) {
            __builtin_prefetch(tile_.bins + vertex);
            __builtin_prefetch(tile_.bins + vertex + lastSlotBytes);
        }
    }
}

void TilePipeline::shadeWaiting() {
    if (!waiting_.empty()) removeHidden();
    for (const WaitingDraw& waiting : waiting_)
        shade(*waiting.draw, allBlocks().subspan(waiting.first, waiting.count), nullptr);
    waiting_.clear();
    waitingBlocks_ = 0;
}

void TilePipeline::shadeCoarsely(const TileDraw& draw, const CoveredBlocks& covered, const uint64_t* rasterCoverage) {
    if (!coarseShading_) coarseShading_ = std::make_unique<CoarseShading>(tile_);
    bindColors(*draw.plan);
    const CoarseShading::Counts counts = coarseShading_->shade(*draw.plan, draw.resources, covered, rasterCoverage);
    if (draw.occlusion) add(draw.occlusion->samplesPassed, counts.samplesPassed);
    if (draw.statistics) add(draw.statistics->fragmentInvocations, counts.invocations);
}

void TilePipeline::shade(const TileDraw& draw, CoveredBlocks covered, const uint64_t* rasterCoverage) {
    const DrawPlan& plan = *draw.plan;
    if (plan.routines.coarse) return shadeCoarsely(draw, covered, rasterCoverage);
    const bool isLong = covered.count >= DrawShading::kLongListBlocks;
    const ShadingEntries entries = plan.routines.fused.forList(plan.shading, isLong);
    PackingRules packing = plan.routines.packing;
    packing.quadsPerVector = entries.quadsPerVector;
    packing.quadsPerBand = entries.quadsPerBand;
    while (covered.count != 0) {
        const PackedQuads packed = packQuads_(packing, covered, rasterCoverage, queues_);
        covered = covered.subspan(packed.blocks, covered.count - packed.blocks);
        if (rasterCoverage) rasterCoverage += size_t{packed.blocks} * samples_;
        if (packed.looseQuads + packed.bandQuads == 0) continue;
        bindColors(plan);
        const auto runOn = [&](FragmentFn* routine, const QuadQueue& queue, uint32_t quads) {
            const uint32_t passed = quads != 0 ? routine(&tile_, &plan.state, draw.resources, &queue, quads) : 0;
            if (draw.occlusion) add(draw.occlusion->samplesPassed, passed);
        };
        plan.routines.fused.measure({isLong, packed.blocks, packed.looseQuads, packed.bandQuads}, [&] {
            runOn(entries.loose, queues_.loose, packed.looseQuads);
            runOn(entries.bands, queues_.bands, packed.bandQuads);
        });
    }
}

}  // namespace frisket
