#include "loader/model/coverage.h"

namespace frisket::test {
namespace {

// In sixteenths of a pixel. The pattern of n samples starts at index n - 1.
constexpr int64_t kLocations[][2] = {{8, 8},  {12, 12}, {4, 4},  {6, 2},  {14, 6},  {2, 10},  {10, 14}, {9, 5},
                                     {7, 11}, {13, 9},  {5, 3},  {3, 13}, {1, 7},   {11, 15}, {15, 1},  {9, 9},
                                     {7, 5},  {5, 10},  {12, 7}, {3, 6},  {10, 13}, {13, 11}, {11, 3},  {6, 14},
                                     {8, 1},  {4, 2},   {2, 12}, {0, 8},  {15, 4},  {14, 15}, {1, 0}};

// The interior is on the side of the edge where the opposite corner is.
bool insideEdge(Point from, Point to, Point opposite, Point point) {
    const bool counterClockwise = doubledArea({from, to, opposite}) > 0;
    if (const int64_t side = doubledArea({from, to, point}); side != 0) return (side > 0) == counterClockwise;
    if (from.ySubpixels == to.ySubpixels) return opposite.ySubpixels > from.ySubpixels;
    const Point toTheRight{point.xSubpixels + 1, point.ySubpixels};
    return (doubledArea({from, to, toTheRight}) > 0) == counterClockwise;
}

}  // namespace

Point samplePosition(int64_t x, int64_t y, uint32_t sample, uint32_t sampleCount) {
    const auto [dx, dy] = kLocations[sampleCount - 1 + sample];
    return {(16 * x + dx) * kSubpixelsPerPixel / 16, (16 * y + dy) * kSubpixelsPerPixel / 16};
}

int64_t doubledArea(const Corners& corners) {
    int64_t sum = 0;
    for (size_t i = 0; i < 3; ++i) {
        const Point& next = corners[(i + 1) % 3];
        sum += corners[i].xSubpixels * next.ySubpixels - next.xSubpixels * corners[i].ySubpixels;
    }
    return -sum;
}

bool covers(const Corners& corners, Point point) {
    const auto& [a, b, c] = corners;
    return doubledArea(corners) != 0 && insideEdge(a, b, c, point) && insideEdge(b, c, a, point) &&
           insideEdge(c, a, b, point);
}

}  // namespace frisket::test
