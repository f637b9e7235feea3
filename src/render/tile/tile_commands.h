// The work of a pass other than draws: loads, clears and resolves, which every tile runs between its draws.
#pragma once

#include <span>
#include <vector>

#include "render/description/pass.h"
#include "render/tile/tile_buffers.h"

namespace frisket {

struct TileCommand {
    uint32_t drawsBefore = 0;
    VkRect2D rect{};
    uint32_t firstLayer = 0;
    uint32_t layerCount = 0;
    uint32_t viewMask = 0;  // if not zero, it names the layers instead
    uint32_t buffer = 0;
    PackedTexel clearValue{};
    enum class Kind : uint8_t { Clear, Resolve, Expand } kind = Kind::Clear;
    jit::RoutinePtr resolve;
    uint32_t sourceBuffer = 0;

    bool touches(TileLocation tile) const;
    void run(TileBuffers& buffers) const;
};

class TileCommands {
public:
    void beginPass(const PassDescription& pass);

    // `drawsBefore` counts the draws since the last reset.
    void addLoads(const Subpass& subpass, uint32_t drawsBefore);
    void addClear(const Subpass& subpass, const VkClearAttachment& clear, const VkClearRect& rect,
                  uint32_t drawsBefore);
    void addResolves(const Subpass& subpass, uint32_t drawsBefore);

    std::span<const TileCommand> all() const { return commands_; }
    // The index of the first command from `first` on that touches the tile, or else the number of commands.
    uint32_t nextTouching(TileLocation tile, uint32_t first) const;
    void reset();

private:
    TileCommand& add(TileCommand command);
    TileCommand wholeArea(const Subpass& subpass, uint32_t drawsBefore) const;
    TileCommand& addTransfer(TileCommand command, TileCommand::Kind kind, const PassResolve& transfer);
    void addLoad(TileCommand command, uint32_t attachment);
    void addClear(TileCommand command, uint32_t attachment, VkImageAspectFlags aspect, const VkClearValue& value);

    const PassDescription* pass_ = nullptr;
    std::vector<uint32_t> loadedViews_;  // for each attachment; without multiview, all of them or none
    std::vector<TileCommand> commands_;
    // For each 64 commands, a word for each column of tiles and then for each row, with a bit for those that reach it.
    // A tile then passes over 64 small clears elsewhere in one step.
    std::vector<uint64_t> reaching_;
    uint32_t columns_ = 0;
    uint32_t rows_ = 0;
};

}  // namespace frisket
