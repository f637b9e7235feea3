// Where the samples of a pixel lie.
#pragma once

#include <cstdint>

namespace frisket {

constexpr uint32_t kMaxSamples = 8;

// In sixteenths of a pixel from its top left corner.
struct SampleLocation {
    uint8_t x;
    uint8_t y;
};

// Where a pixel's samples lie. Each word has four bits a sample, which any lane can pick with a shift.
struct SamplePattern {
    uint32_t xSixteenths = 0;
    uint32_t ySixteenths = 0;

    constexpr SampleLocation at(uint32_t sample) const {
        return {static_cast<uint8_t>(xSixteenths >> 4 * sample & 15),
                static_cast<uint8_t>(ySixteenths >> 4 * sample & 15)};
    }
    constexpr void place(uint32_t sample, SampleLocation location) {
        xSixteenths |= uint32_t{location.x} << 4 * sample;
        ySixteenths |= uint32_t{location.y} << 4 * sample;
    }
    bool operator==(const SamplePattern&) const = default;
};

// The specification's standard sample locations.
inline SamplePattern standardPattern(uint32_t samples) {
    static constexpr SampleLocation kLocations[] = {
        {8, 8},                                                                   // 1
        {12, 12}, {4, 4},                                                         // 2
        {6, 2},   {14, 6}, {2, 10}, {10, 14},                                     // 4
        {9, 5},   {7, 11}, {13, 9}, {5, 3},   {3, 13}, {1, 7}, {11, 15}, {15, 1}  // 8
    };
    SamplePattern pattern;
    for (uint32_t sample = 0; sample < samples; ++sample) pattern.place(sample, kLocations[samples - 1 + sample]);
    return pattern;
}

}  // namespace frisket
