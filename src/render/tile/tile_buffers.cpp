#include "render/tile/tile_buffers.h"

#include <algorithm>
#include <cstring>

#include "depthstencil/block.h"
#include "format/format_info.h"

namespace frisket {
namespace {

BufferLayout layoutOf(const Surface& surface, VkFormat viewFormat, VkImageAspectFlagBits aspect,
                      VkAttachmentStoreOp storeOp) {
    if (!surface.data) return {};
    return {.surface = surface,
            .transfer = tileTransfer(surface.format, aspect),
            .wordCount = aspect == VK_IMAGE_ASPECT_COLOR_BIT ? formatInfo(viewFormat).wordCount() : 1,
            .elementBytes = aspect == VK_IMAGE_ASPECT_STENCIL_BIT ? 1U : 4U,
            .storesAtEnd = storeOp == VK_ATTACHMENT_STORE_OP_STORE};
}

}  // namespace

size_t BufferLayout::planePitchBytes() const { return size_t{kPlanePitchPixels} * elementBytes; }

std::vector<BufferLayout> bufferLayouts(const PassDescription& pass) {
    std::vector<BufferLayout> layouts;
    layouts.reserve(2 * pass.attachments.size());
    for (const PassAttachment& attachment : pass.attachments) {
        const auto aspect =
            formatInfo(attachment.format).isColor() ? VK_IMAGE_ASPECT_COLOR_BIT : VK_IMAGE_ASPECT_DEPTH_BIT;
        layouts.push_back(layoutOf(attachment.surface, attachment.format, aspect, attachment.storeOp));
        layouts.push_back(
            layoutOf(attachment.stencil, attachment.format, VK_IMAGE_ASPECT_STENCIL_BIT, attachment.stencilStoreOp));
    }
    for (size_t i = 1; i < layouts.size(); ++i)
        layouts[i].offsetBytes = layouts[i - 1].offsetBytes + layouts[i - 1].sizeBytes();
    return layouts;
}

TileRect TileLocation::clip(const VkRect2D& rect) const {
    const auto within = [](int64_t pixels) {
        return static_cast<uint32_t>(std::clamp<int64_t>(pixels, 0, kTileSidePixels));
    };
    const int64_t left = int64_t{rect.offset.x} - xPixels;
    const int64_t top = int64_t{rect.offset.y} - yPixels;
    return {within(left), within(top), within(left + rect.extent.width), within(top + rect.extent.height)};
}

void TileBuffers::beginTile(const std::vector<BufferLayout>& layouts, TileLocation location,
                            const VkRect2D& renderArea) {
    layouts_ = &layouts;
    location_ = location;
    area_ = location.clip(renderArea);
    buffers_.assign(layouts.size(), {});
    const size_t lines =
        layouts.empty() ? 0 : (layouts.back().offsetBytes + layouts.back().sizeBytes()) / sizeof(CacheLine);
    if (storage_.size() < lines) storage_.resize(lines);
}

std::byte* TileBuffers::planes(uint32_t buffer) {
    return reinterpret_cast<std::byte*>(storage_.data()) + (*layouts_)[buffer].offsetBytes;
}

TileMemory TileBuffers::memory(const Surface& surface, uint32_t sample) const {
    if (location_.layer >= surface.layers) return {surface.data, 0, {}};
    const TileRect image = location_.clip({{0, 0}, {surface.width, surface.height}});
    const TileRect rect{area_.left, area_.top, std::min(area_.right, image.right),
                        std::min(area_.bottom, image.bottom)};
    std::byte* row = surface.row(location_.yPixels, location_.layer, sample);
    return {row + size_t{location_.xPixels} * formatInfo(surface.format).blockBytes, surface.rowPitchBytes, rect};
}

const void* TileBuffers::read(uint32_t buffer) {
    Buffer& state = buffers_[buffer];
    std::byte* const first = planes(buffer);
    if (state.contents == Contents::InPlanes) return first;

    const BufferLayout& layout = (*layouts_)[buffer];
    for (uint32_t sample = 0; layout.surface.data && sample < layout.surface.samples; ++sample) {
        std::byte* const ofSample = first + sample * layout.sampleBytes();
        if (state.contents == Contents::InMemory) {
            layout.transfer.load(memory(layout.surface, sample), ofSample);
            continue;
        }
        for (uint32_t word = 0; word < layout.wordCount; ++word) {
            layout.transfer.fill(ofSample + word * layout.planePitchBytes(), size_t{kPlanePixels} * layout.elementBytes,
                                 state.clearValue[word]);
        }
    }
    state.contents = Contents::InPlanes;
    return first;
}

void* TileBuffers::modify(uint32_t buffer) {
    read(buffer);
    buffers_[buffer].changed = true;
    return planes(buffer);
}

void TileBuffers::clear(uint32_t buffer, const VkRect2D& rect, const PackedTexel& texel) {
    const TileRect part = location_.clip(rect);
    if (part.isEmpty()) return;
    if (part == area_) {
        buffers_[buffer] = {Contents::Cleared, true, texel};
        return;
    }
    const BufferLayout& layout = (*layouts_)[buffer];
    auto* plane = static_cast<std::byte*>(modify(buffer));
    for (uint32_t i = 0; i < layout.surface.samples * layout.wordCount; ++i, plane += layout.planePitchBytes()) {
        layout.transfer.fillRect(plane, part, texel[i % layout.wordCount]);
    }
}

void TileBuffers::resolve(uint32_t source, uint32_t destination, ResolveFn* routine) {
    if (buffers_[source].contents == Contents::Cleared) {
        buffers_[destination] = buffers_[source];
        return;
    }
    routine(read(source), planes(destination));
    buffers_[destination] = {Contents::InPlanes, true, {}};
}

void TileBuffers::expand(uint32_t source, uint32_t destination) {
    const BufferLayout& layout = (*layouts_)[destination];
    for (uint32_t sample = 0; sample < layout.surface.samples; ++sample) {
        std::memcpy(planes(destination) + sample * layout.sampleBytes(), read(source), layout.sampleBytes());
    }
    buffers_[destination] = {Contents::InPlanes, true, {}};
}

void TileBuffers::store(bool endsPass) {
    for (uint32_t buffer = 0; buffer < buffers_.size(); ++buffer) {
        const BufferLayout& layout = (*layouts_)[buffer];
        const Buffer& state = buffers_[buffer];
        if (!layout.surface.data || !state.changed || (endsPass && !layout.storesAtEnd)) continue;
        for (uint32_t sample = 0; sample < layout.surface.samples; ++sample) {
            const TileMemory destination = memory(layout.surface, sample);
            if (state.contents == Contents::Cleared) {
                layout.transfer.storeFilled(destination, state.clearValue.data());
            } else {
                layout.transfer.store(destination, planes(buffer) + sample * layout.sampleBytes());
            }
        }
    }
}

}  // namespace frisket
