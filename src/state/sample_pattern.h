// Where the samples of a pixel lie.
#pragma once

#include <cstdint>

namespace frisket {

constexpr uint32_t kMaxSamples = 16;
// A sample takes four bits, both of a pattern and of a quad's coverage. So samples 8 to 15 lie in a second word.
constexpr uint32_t kSamplesPerWord = 8;

// In sixteenths of a pixel from its top left corner.
struct SampleLocation {
    uint8_t x;
    uint8_t y;
};

// Where a pixel's samples lie. Each word has four bits a sample, which any lane can pick with a shift.
struct SamplePattern {
    uint32_t xSixteenths[kMaxSamples / kSamplesPerWord] = {};
    uint32_t ySixteenths[kMaxSamples / kSamplesPerWord] = {};

    constexpr SampleLocation at(uint32_t sample) const {
        const uint32_t shift = sample % kSamplesPerWord * 4;
        return {static_cast<uint8_t>(xSixteenths[sample / kSamplesPerWord] >> shift & 15),
                static_cast<uint8_t>(ySixteenths[sample / kSamplesPerWord] >> shift & 15)};
    }
    constexpr void place(uint32_t sample, SampleLocation location) {
        const uint32_t shift = sample % kSamplesPerWord * 4;
        xSixteenths[sample / kSamplesPerWord] |= uint32_t{location.x} << shift;
        ySixteenths[sample / kSamplesPerWord] |= uint32_t{location.y} << shift;
    }
    bool operator==(const SamplePattern&) const = default;
};

// The specification's standard sample locations.
inline SamplePattern standardPattern(uint32_t samples) {
    static constexpr SampleLocation kLocations[] = {
        {8, 8},                                                                      // 1
        {12, 12}, {4, 4},                                                            // 2
        {6, 2},   {14, 6}, {2, 10}, {10, 14},                                        // 4
        {9, 5},   {7, 11}, {13, 9}, {5, 3},   {3, 13}, {1, 7},   {11, 15}, {15, 1},  // 8
        {9, 9},   {7, 5},  {5, 10}, {12, 7},  {3, 6},  {10, 13}, {13, 11}, {11, 3},  // 16
        {6, 14},  {8, 1},  {4, 2},  {2, 12},  {0, 8},  {15, 4},  {14, 15}, {1, 0}};
    SamplePattern pattern;
    for (uint32_t sample = 0; sample < samples; ++sample) pattern.place(sample, kLocations[samples - 1 + sample]);
    return pattern;
}

}  // namespace frisket
