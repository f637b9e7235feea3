#include "render/bin/binner.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "base/bits.h"

namespace frisket {
namespace {

constexpr int kTileSubpixelShift = kTileShift + kSubpixelBits;
constexpr int kEntriesAtOnce = 4;
// More notes than this outgrow the cache.
constexpr uint32_t kCachedEntries = 1U << 15;
// Each endDraw may make a run for every tile, and a run takes four times the bin memory of an entry in its list. So on
// a large target the notes wait until there are this many for each tile, or a batch would exceed kMaxBatchBytes.
constexpr uint32_t kEntriesPerRun = 16;
constexpr double kTilesPerSubpixel = 1.0 / (1 << kTileSubpixelShift);

// The columns of a row of tiles that a convex polygon reaches, found edge by edge. All units are tiles.
class RowSpans {
public:
    explicit RowSpans(const Primitive& primitive) {
        const uint32_t corners = (primitive.flags & Primitive::kFourCorners) != 0 ? 4 : 3;
        uint32_t leftCount = 0;
        uint32_t rightCount = 0;
        for (uint32_t from = corners - 1, to = 0; to < corners; from = to++) {
            const int32_t dy = primitive.ySubpixels[to] - primitive.ySubpixels[from];
            // The bounds stand in for a level edge.
            if (dy == 0) continue;
            const double slope = static_cast<double>(primitive.xSubpixels[to] - primitive.xSubpixels[from]) / dy;
            const double x = (primitive.xSubpixels[from] - slope * primitive.ySubpixels[from]) * kTilesPerSubpixel;
            // Corners run clockwise, so left edges go up. Within a row, each edge counts where it is furthest out.
            const double margin = (1 + std::abs(slope)) * kMargin;
            if (dy < 0) {
                left_[leftCount++ % 2] = {x + std::min(slope, 0.0) - margin, slope};
            } else {
                right_[rightCount++ % 2] = {x + std::max(slope, 0.0) + margin, slope};
            }
        }
    }

    double left(double row, double limit) const {
        for (const Edge& edge : left_) limit = std::max(limit, edge.atRowZero + edge.slope * row);
        return limit;
    }

    double right(double row, double limit) const {
        for (const Edge& edge : right_) limit = std::min(limit, edge.atRowZero + edge.slope * row);
        return limit;
    }

private:
    // For rounding, and for conservative rasterization.
    static constexpr double kMargin = kTilesPerSubpixel * (kOverestimateSubpixels + 0.25);

    struct Edge {
        double atRowZero;
        double slope;
    };

    // Leaving an edge out only makes the spans wider.
    std::array<Edge, 2> left_{};
    std::array<Edge, 2> right_{{{kGuardBandMaxPixels, 0}, {kGuardBandMaxPixels, 0}}};
};

}  // namespace

void Binner::begin(const TileGrid& grid, BinArena& arena) {
    // These are empty unless an exception cut the last batch short.
    for (const uint32_t tile : touchedTiles_) cursors_[tile] = 0;
    touchedTiles_.clear();
    runs_.clear();
    entryCount_ = 0;

    fullEntries_ = std::max(kCachedEntries, kEntriesPerRun * grid.tilesX * grid.tilesY);
    grid_ = grid;
    arena_ = &arena;
    cursors_.reserve(grid.count());
}

Binner::Entry* Binner::makeRoom(size_t entries) {
    if (entries_.size() < entryCount_ + entries) entries_.resize(entryCount_ + entries + entries_.size() / 2);
    return entries_.data() + entryCount_;
}

void Binner::add(BinOffset first, uint32_t count, uint32_t strideBytes) {
    if (count == 0) return;
    const std::byte* base = arena_->base();
    const uint32_t layer = reinterpret_cast<const Primitive*>(base + first)->flags >> Primitive::kLayerShift;
    const uint32_t firstTile = grid_.index(0, 0, layer);
    const uint32_t tilesX = grid_.tilesX;
    Entry* out = makeRoom(count);
    for (BinOffset offset = first; count != 0; --count, offset += strideBytes) {
        const auto& primitive = *reinterpret_cast<const Primitive*>(base + offset);
        if (((primitive.minX ^ primitive.maxX) | (primitive.minY ^ primitive.maxY)) < 1 << kTileShift) [[likely]] {
            *out++ = {firstTile + (primitive.minY >> kTileShift) * tilesX + (primitive.minX >> kTileShift), offset};
            continue;
        }
        const size_t columns = (primitive.maxX >> kTileShift) - (primitive.minX >> kTileShift) + 1;
        const size_t rows = (primitive.maxY >> kTileShift) - (primitive.minY >> kTileShift) + 1;
        entryCount_ = out - entries_.data();
        out = addLarge(makeRoom(columns * rows + count + kEntriesAtOnce), primitive, offset, layer);
    }
    entryCount_ = out - entries_.data();
}

Binner::Entry* Binner::addLarge(Entry* out, const Primitive& primitive, BinOffset offset, uint32_t layer) const {
    const int32_t minColumn = primitive.minX >> kTileShift;
    const int32_t maxColumn = primitive.maxX >> kTileShift;
    const int32_t minRow = primitive.minY >> kTileShift;
    const int32_t maxRow = primitive.maxY >> kTileShift;
    const auto addRow = [&](int32_t row, int32_t first, int32_t last) {
        const uint32_t rowStart = grid_.index(0, row, layer);
        // A fixed number at a time makes the loop's end predictable. The next row overwrites the excess.
        for (int32_t done = 0; done == 0 || done <= last - first; done += kEntriesAtOnce) {
            for (int32_t i = done; i < done + kEntriesAtOnce; ++i) out[i] = {rowStart + first + i, offset};
        }
        out += std::max(last - first + 1, 0);
    };
    // Bounds that lie in just two tiles are taken as they are.
    if (maxColumn - minColumn + maxRow - minRow == 1) {
        for (int32_t row = minRow; row <= maxRow; ++row) addRow(row, minColumn, maxColumn);
        return out;
    }
    const RowSpans spans(primitive);
    for (int32_t row = minRow; row <= maxRow; ++row) {
        const double left = spans.left(row, minColumn);
        const double right = spans.right(row, maxColumn + 1 - kTilesPerSubpixel);
        addRow(row, static_cast<int32_t>(std::min<double>(left, maxColumn + 1)),
               static_cast<int32_t>(std::max(right + 1, 0.0)) - 1);
    }
    return out;
}

// Leaves the count of each touched tile in its cursor, and returns how many tiles there are.
uint32_t Binner::countByTile() {
    touchedTiles_.resize(std::min(entryCount_, grid_.count()) + 1);
    uint32_t* cursors = cursors_.data();
    uint32_t* touched = touchedTiles_.data();
    for (const Entry entry : std::span(entries_.data(), entryCount_)) {
        if (cursors[entry.tile]++ == 0) [[unlikely]]
            *touched++ = entry.tile;
    }
    return touched - touchedTiles_.data();
}

void Binner::endDraw(uint32_t draw) {
    if (entryCount_ == 0) return;
    touchedTiles_.resize(countByTile());
    uint32_t* cursors = cursors_.data();
    BinOffset list = arena_->allocate(alignUp(entryCount_ * sizeof(BinOffset), 16));
    for (const uint32_t tile : touchedTiles_) {
        const uint32_t count = cursors[tile];
        runs_.push_back({tile, {draw, list, count}});
        cursors[tile] = list / sizeof(BinOffset);
        list += count * sizeof(BinOffset);
    }
    auto* words = reinterpret_cast<BinOffset*>(arena_->base());
    for (const Entry entry : std::span(entries_.data(), entryCount_)) words[cursors[entry.tile]++] = entry.primitive;
    for (const uint32_t tile : touchedTiles_) cursors[tile] = 0;
    touchedTiles_.clear();
    entryCount_ = 0;
}

std::span<const TileRun> Binner::endBatch() {
    const size_t count = runs_.size();
    auto* runs = reinterpret_cast<TileRun*>(arena_->base() + arena_->allocate(count * sizeof(TileRun)));
    std::ranges::copy(runs_, runs);
    runs_.clear();
    return {runs, count};
}

}  // namespace frisket
