// The workers' half of PassInspection: watches the commands and the draws in one tile.
#include <algorithm>
#include <bit>

#include "base/clock.h"
#include "format/format_info.h"
#include "render/observers/pass_inspection.h"

namespace frisket {
namespace {

using inspect::PictureInfo;
using inspect::Step;

uint64_t invocationsOf(const inspect::BlockProbe& probe, uint32_t samples, bool perSample) {
    uint64_t pixels = 0;
    uint64_t sampleCount = 0;
    for (uint32_t sample = 0; sample < samples; ++sample) {
        pixels |= probe.admitted(sample);
        sampleCount += std::popcount(probe.admitted(sample));
    }
    return perSample ? sampleCount : std::popcount(pixels);
}

}  // namespace

class PassInspection::Tile final : public TileObserver {
public:
    Tile(PassInspection& pass, uint32_t index, TileLocation location, TileBuffers& buffers);

    void runCommand(uint32_t commandIndex, const TileCommand& command) override;
    void draw(uint32_t drawIndex, TilePipeline& pipeline, std::span<const BinOffset> primitives) override;
    void endVisit() override { updatePictures(); }

private:
    void beginStep(uint32_t step);
    void updatePictures();
    uint8_t* undefinedIn(uint32_t attachment, VkImageAspectFlagBits aspect);
    void readPixel(uint32_t buffer, uint32_t sample, std::optional<uint8_t>& stencil, std::optional<float>& depth);
    void countOverdraw(uint32_t block, uint64_t cells);

    PassInspection& pass_;
    uint32_t index_;
    TileLocation location_;
    TileBuffers& buffers_;
    std::optional<uint32_t> pixelIndex_;  // in a plane, if the chosen pixel is in this tile
    std::vector<float> spareDepth_;
};

std::unique_ptr<TileObserver> PassInspection::visitTile(uint32_t index, TileLocation location, TileBuffers& buffers) {
    return std::make_unique<Tile>(*this, index, location, buffers);
}

PassInspection::Tile::Tile(PassInspection& pass, uint32_t index, TileLocation location, TileBuffers& buffers)
    : pass_(pass), index_(index), location_(location), buffers_(buffers) {
    if (location.layer == settings().inspect.layer && !pass.record_.pictures.empty())
        pass.tiles_[index].overdraw.resize(kPlanePixels);
    const TileRect pixel = location.clip({settings().inspect.pixel.value_or(VkOffset2D{-1, -1}), {1, 1}});
    if (pixel.isEmpty()) return;
    pixelIndex_ = planeIndex(pixel.left, pixel.top);
    spareDepth_.resize(size_t{kMaxSamples} * kPlanePitchPixels);
}

void PassInspection::Tile::beginStep(uint32_t step) {
    if (step == pass_.tiles_[index_].step) return;
    updatePictures();
    pass_.tiles_[index_].step = step;
}

void PassInspection::Tile::updatePictures() {
    const TileState& state = pass_.tiles_[index_];
    if (state.overdraw.empty()) return;
    const TileRect rect = location_.clip(pass_.record_.area);
    const VkRect2D part{
        {static_cast<int32_t>(location_.xPixels + rect.left), static_cast<int32_t>(location_.yPixels + rect.top)},
        {rect.right - rect.left, rect.bottom - rect.top}};
    for (const auto& picture : pass_.record_.pictures) {
        const PictureInfo& info = picture->info();
        const void* planes = state.overdraw.data();
        if (info.kind != PictureInfo::Kind::Overdraw) {
            const uint32_t buffer =
                bufferIndex(info.attachment, info.kind == PictureInfo::Kind::Stencil ? VK_IMAGE_ASPECT_STENCIL_BIT : 0);
            planes = static_cast<const std::byte*>(buffers_.read(buffer)) +
                     info.sample * pass_.layouts_[buffer].sampleBytes();
        }
        picture->update(state.step, index_ % pass_.tilesInLayer_, part, planes);
    }
}

uint8_t* PassInspection::Tile::undefinedIn(uint32_t attachment, VkImageAspectFlagBits aspect) {
    if (attachment == VK_ATTACHMENT_UNUSED) return nullptr;
    const auto [entry, isNew] = pass_.tiles_[index_].undefined.try_emplace(bufferIndex(attachment, aspect));
    std::vector<uint8_t>& bits = entry->second;
    if (isNew) {
        const auto [surface, loadOp, storeOp] =
            pass_.pass_.attachments[attachment].aspect(aspect == VK_IMAGE_ASPECT_STENCIL_BIT);
        const bool isUndefined = loadOp == VK_ATTACHMENT_LOAD_OP_LOAD
                                     ? pass_.queue_.undefinedContents().has(surface, location_.layer, aspect)
                                     : loadOp != VK_ATTACHMENT_LOAD_OP_CLEAR;
        if (isUndefined) bits.assign(size_t{surface.samples} * kPlanePitchPixels, 0xff);
    }
    return bits.empty() ? nullptr : bits.data();
}

void PassInspection::Tile::readPixel(uint32_t buffer, uint32_t sample, std::optional<uint8_t>& stencil,
                                     std::optional<float>& depth) {
    const size_t index = size_t{sample} * kPlanePitchPixels + pixelIndex_.value();
    if (pass_.layouts_[buffer].elementBytes == 1) {
        stencil = static_cast<const uint8_t*>(buffers_.read(buffer))[index];
    } else {
        depth = static_cast<const float*>(buffers_.read(buffer))[index];
    }
}

void PassInspection::Tile::runCommand(uint32_t commandIndex, const TileCommand& command) {
    const uint32_t step = pass_.commandSteps_[commandIndex];
    beginStep(step);
    const VkFormat format = pass_.pass_.attachments[command.buffer / 2].format;
    // The clears of other steps are load operations, of which DONT_CARE defines nothing.
    const bool isClear = step < kMaxSteps && pass_.record_.steps[step].kind == Step::Kind::Clear &&
                         command.kind == TileCommand::Kind::Clear;
    if (formatInfo(format).isColor() || (!isClear && command.kind == TileCommand::Kind::Clear))
        return command.run(buffers_);

    const BufferLayout& layout = pass_.layouts_[command.buffer];
    const auto aspect = layout.elementBytes == 1 ? VK_IMAGE_ASPECT_STENCIL_BIT : VK_IMAGE_ASPECT_DEPTH_BIT;
    uint8_t* const undefined = undefinedIn(command.buffer / 2, aspect);
    const TileRect rect = location_.clip(command.rect);
    std::vector<inspect::PixelEvent> events;
    for (uint32_t sample = 0; sample < layout.surface.samples; ++sample) {
        for (uint32_t y = rect.top; y < rect.bottom; ++y) {
            for (uint32_t x = rect.left; x < rect.right; ++x) {
                if (undefined) undefined[sample * kPlanePitchPixels + planeIndex(x, y)] = 0;
                if (!isClear || pixelIndex_ != planeIndex(x, y)) continue;
                events.push_back({step, location_.layer, sample});
                readPixel(command.buffer, sample, events.back().stencilBefore, events.back().depthBefore);
            }
        }
    }
    command.run(buffers_);
    for (inspect::PixelEvent& event : events) {
        readPixel(command.buffer, event.sample, event.stencilAfter, event.depthAfter);
        event.depthScale = depthScale(depthFormatOf(format));
        pass_.addPixelEvent(event);
    }
}

void PassInspection::Tile::countOverdraw(uint32_t block, uint64_t cells) {
    std::vector<uint16_t>& overdraw = pass_.tiles_[index_].overdraw;
    for (; !overdraw.empty() && cells != 0; cells &= cells - 1) {
        uint16_t& count = overdraw[block * kBlockPixels + std::countr_zero(cells)];
        count += count != UINT16_MAX ? 1 : 0;
    }
}

void PassInspection::Tile::draw(uint32_t drawIndex, TilePipeline& pipeline, std::span<const BinOffset> primitives) {
    const WatchedDraw& watched = pass_.draws_[drawIndex];
    const DrawPlan& plan = *watched.draw.plan;
    beginStep(watched.step);
    const auto planes = [&](uint32_t attachment, VkImageAspectFlagBits aspect) {
        if (attachment == VK_ATTACHMENT_UNUSED) return static_cast<void*>(nullptr);
        return const_cast<void*>(buffers_.read(bufferIndex(attachment, aspect)));
    };
    auto* const depth = static_cast<float*>(planes(plan.subpass.depth, VK_IMAGE_ASPECT_DEPTH_BIT));
    auto* const stencil = static_cast<uint8_t*>(planes(plan.subpass.stencil, VK_IMAGE_ASPECT_STENCIL_BIT));
    uint8_t* const undefinedDepth = undefinedIn(plan.subpass.depth, VK_IMAGE_ASPECT_DEPTH_BIT);
    uint8_t* const undefinedStencil = undefinedIn(plan.subpass.stencil, VK_IMAGE_ASPECT_STENCIL_BIT);

    inspect::Counts counts;
    pipeline.drawSingly(
        watched.draw, primitives, [&](TileContext tile, const CoveredBlocks& covered, FunctionRef<void()> run) {
            tile.depth = depth;
            tile.stencil = stencil;
            const uint32_t block = place::block(covered.blocks->place);
            const bool hasPixel = pixelIndex_ && *pixelIndex_ / kBlockPixels == block;
            countOverdraw(block, covered.coverage[std::min(settings().inspect.sample, plan.samples - 1)]);
            inspect::BlockProbe probe(*watched.probes, tile, plan.state.testValues, *covered.blocks, covered.masks(),
                                      hasPixel ? spareDepth_.data() : nullptr);
            const uint64_t startNs = deviceTimeNs();
            run();
            counts.nanoseconds += deviceTimeNs() - startNs;
            ++counts.blocks;
            probe.finish(covered.masks());
            probe.count(counts, undefinedStencil, undefinedDepth);
            counts.invocations += invocationsOf(probe, plan.samples, plan.routines.packing.perSample);
            for (uint32_t sample = 0; hasPixel && sample < plan.samples; ++sample) {
                std::optional<inspect::PixelEvent> event = probe.eventAt(*pixelIndex_ % kBlockPixels, sample);
                if (!event) continue;
                event->step = watched.step;
                pass_.addPixelEvent(*event);
            }
        });
    pass_.addCounts(watched.step, counts);
    if (watched.statistics) watched.statistics->fragmentInvocations += counts.invocations;
}

}  // namespace frisket
