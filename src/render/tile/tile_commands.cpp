#include "render/tile/tile_commands.h"

#include <algorithm>
#include <bit>

#include "depthstencil/state.h"
#include "format/format_info.h"
#include "render/bin/bins.h"

namespace frisket {
namespace {

PackedTexel clearTexel(VkFormat format, VkImageAspectFlags aspect, const VkClearValue& value) {
    if (aspect == VK_IMAGE_ASPECT_STENCIL_BIT) return {(value.depthStencil.stencil & 0xff) * 0x01010101};
    if (aspect == VK_IMAGE_ASPECT_COLOR_BIT) return packColor(format, value.color);
    return {std::bit_cast<uint32_t>(toTileDepth(value.depthStencil.depth, depthFormatOf(format)))};
}

}  // namespace

bool TileCommand::touches(TileLocation tile) const {
    const bool hasLayer = viewMask != 0 ? (viewMask >> tile.layer & 1) != 0 : tile.layer - firstLayer < layerCount;
    return hasLayer && !tile.clip(rect).isEmpty();
}

void TileCommand::run(TileBuffers& buffers) const {
    switch (kind) {
        case Kind::Clear: buffers.clear(buffer, rect, clearValue); break;
        case Kind::Resolve: buffers.resolve(sourceBuffer, buffer, resolve->entry<ResolveFn>()); break;
        case Kind::Expand: buffers.expand(sourceBuffer, buffer); break;
    }
}

void TileCommands::beginPass(const PassDescription& pass) {
    pass_ = &pass;
    loadedViews_.assign(pass.attachments.size(), 0);
    const TileGrid grid = TileGrid::covering(pass.renderArea, 1);
    columns_ = grid.tilesX;
    rows_ = grid.tilesY;
    reset();
}

void TileCommands::reset() {
    commands_.clear();
    reaching_.clear();
}

TileCommand& TileCommands::add(TileCommand command) {
    const size_t index = commands_.size();
    reaching_.resize((index / 64 + 1) * (columns_ + rows_));
    const auto mark = [&](uint64_t* lines, int64_t count, int64_t firstPixel, int64_t pixels) {
        const int64_t end = std::min(count, (firstPixel + pixels + kTileSidePixels - 1) >> kTileShift);
        for (int64_t line = std::max<int64_t>(firstPixel >> kTileShift, 0); line < end; ++line)
            lines[line] |= uint64_t{1} << index % 64;
    };
    uint64_t* const columns = reaching_.data() + index / 64 * (columns_ + rows_);
    mark(columns, columns_, command.rect.offset.x, command.rect.extent.width);
    mark(columns + columns_, rows_, command.rect.offset.y, command.rect.extent.height);
    return commands_.emplace_back(std::move(command));
}

uint32_t TileCommands::nextTouching(TileLocation tile, uint32_t first) const {
    uint64_t wanted = ~uint64_t{0} << first % 64;
    for (size_t word = first / 64; word * 64 < commands_.size(); ++word, wanted = ~uint64_t{0}) {
        const uint64_t* const columns = &reaching_[word * (columns_ + rows_)];
        wanted &= columns[tile.xPixels >> kTileShift] & columns[columns_ + (tile.yPixels >> kTileShift)];
        for (; wanted != 0; wanted &= wanted - 1) {
            const uint32_t index = word * 64 + std::countr_zero(wanted);
            if (commands_[index].touches(tile)) return index;
        }
    }
    return commands_.size();
}

TileCommand TileCommands::wholeArea(const Subpass& subpass, uint32_t drawsBefore) const {
    return {.drawsBefore = drawsBefore,
            .rect = pass_->renderArea,
            .layerCount = pass_->layers,
            .viewMask = subpass.viewMask};
}

void TileCommands::addClear(TileCommand command, uint32_t attachment, VkImageAspectFlags aspect,
                            const VkClearValue& value) {
    if (attachment == VK_ATTACHMENT_UNUSED) return;
    const PassAttachment& target = pass_->attachments[attachment];
    if (!(aspect == VK_IMAGE_ASPECT_STENCIL_BIT ? target.stencil : target.surface).data) return;
    command.buffer = bufferIndex(attachment, aspect);
    command.clearValue = clearTexel(target.format, aspect, value);
    add(std::move(command));
}

void TileCommands::addLoad(TileCommand command, uint32_t attachment) {
    if (attachment == VK_ATTACHMENT_UNUSED) return;
    const uint32_t newViews = (command.viewMask != 0 ? command.viewMask : ~0U) & ~loadedViews_[attachment];
    if (newViews == 0) return;
    loadedViews_[attachment] |= newViews;
    command.viewMask &= newViews;

    const PassAttachment& target = pass_->attachments[attachment];
    const auto load = [&](VkImageAspectFlags aspect, VkAttachmentLoadOp loadOp, VkAttachmentStoreOp storeOp) {
        if (loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR) addClear(command, attachment, aspect, target.clearValue);
        // Contents that nobody wants before or after the pass are zeros, which saves reading memory.
        if (loadOp == VK_ATTACHMENT_LOAD_OP_DONT_CARE && storeOp == VK_ATTACHMENT_STORE_OP_DONT_CARE) {
            addClear(command, attachment, aspect, {});
        }
    };
    load(formatInfo(target.format).isColor() ? VK_IMAGE_ASPECT_COLOR_BIT : VK_IMAGE_ASPECT_DEPTH_BIT, target.loadOp,
         target.storeOp);
    load(VK_IMAGE_ASPECT_STENCIL_BIT, target.stencilLoadOp, target.stencilStoreOp);
}

void TileCommands::addLoads(const Subpass& subpass, uint32_t drawsBefore) {
    const TileCommand command = wholeArea(subpass, drawsBefore);
    for (const uint32_t color : subpass.colors) addLoad(command, color);
    addLoad(command, subpass.depth);
    addLoad(command, subpass.stencil);
    for (const uint32_t input : subpass.inputs) addLoad(command, input);
    for (const PassResolve& resolve : subpass.resolves) addLoad(command, resolve.destination);
    for (const PassResolve& expansion : subpass.expansions) {
        addLoad(command, expansion.source);
        addTransfer(command, TileCommand::Kind::Expand, expansion);
    }
}

void TileCommands::addClear(const Subpass& subpass, const VkClearAttachment& clear, const VkClearRect& rect,
                            uint32_t drawsBefore) {
    const TileCommand command{drawsBefore, rect.rect, rect.baseArrayLayer, rect.layerCount, subpass.viewMask};
    const auto clearAspect = [&](VkImageAspectFlags aspect, uint32_t attachment) {
        if ((clear.aspectMask & aspect) != 0) addClear(command, attachment, aspect, clear.clearValue);
    };
    if (clear.colorAttachment < subpass.colors.size())
        clearAspect(VK_IMAGE_ASPECT_COLOR_BIT, subpass.colors[clear.colorAttachment]);
    clearAspect(VK_IMAGE_ASPECT_DEPTH_BIT, subpass.depth);
    clearAspect(VK_IMAGE_ASPECT_STENCIL_BIT, subpass.stencil);
}

void TileCommands::addResolves(const Subpass& subpass, uint32_t drawsBefore) {
    for (const PassResolve& resolve : subpass.resolves) {
        const PassAttachment& source = pass_->attachments[resolve.source];
        const Surface& surface = resolve.aspect == VK_IMAGE_ASPECT_STENCIL_BIT ? source.stencil : source.surface;
        // Dynamic rendering puts the flag on the attachment that is resolved, a render pass on the one resolved to.
        const bool isEncoded =
            source.resolvesEncodedValues || pass_->attachments[resolve.destination].resolvesEncodedValues;
        const VkFormat format = isEncoded ? formatInfo(source.format).withoutSrgb : source.format;
        addTransfer(wholeArea(subpass, drawsBefore), TileCommand::Kind::Resolve, resolve).resolve =
            compileResolve(format, resolve.aspect, surface.samples, resolve.mode);
    }
}

TileCommand& TileCommands::addTransfer(TileCommand command, TileCommand::Kind kind, const PassResolve& transfer) {
    command.kind = kind;
    command.buffer = bufferIndex(transfer.destination, transfer.aspect);
    command.sourceBuffer = bufferIndex(transfer.source, transfer.aspect);
    return add(std::move(command));
}

}  // namespace frisket
