#include "api/pipeline/state_values.h"

#include <algorithm>

namespace frisket::api {
namespace {

// VK_ATTACHMENT_UNUSED is the largest number.
uint8_t mappedNumber(uint32_t number) { return std::min<uint32_t>(number, kUnmapped); }

}  // namespace

// The grid is one pixel.
SamplePattern patternOf(const VkSampleLocationsInfoEXT& info) {
    const auto sixteenths = [](float pixels) {
        return static_cast<uint8_t>(pixels > 0 ? std::min(pixels * 16 + 0.5F, 15.0F) : 0);
    };
    SamplePattern pattern;
    for (uint32_t i = 0; i < std::min(info.sampleLocationsCount, kMaxSamples); ++i) {
        pattern.place(i, {sixteenths(info.pSampleLocations[i].x), sixteenths(info.pSampleLocations[i].y)});
    }
    return pattern;
}

DepthClamp depthClampOf(VkDepthClampModeEXT mode, const VkDepthClampRangeEXT* range) {
    return mode == VK_DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT ? DepthClamp{mode, *range} : DepthClamp{};
}

uint8_t colorWriteEnables(const VkBool32* enables, uint32_t count) {
    uint8_t bits = 0xff;
    for (uint32_t i = 0; enables && i < std::min(count, kMaxColorAttachments); ++i) {
        if (!enables[i]) bits &= ~(1U << i);
    }
    return bits;
}

AttachmentNumbers numbersOf(const uint32_t* numbers, uint32_t count) {
    if (!numbers) return kOwnIndices;
    AttachmentNumbers map;
    map.fill(kUnmapped);
    for (uint32_t i = 0; i < count; ++i) map.at(i) = mappedNumber(numbers[i]);
    return map;
}

uint8_t inputIndexOf(const uint32_t* index) { return index ? mappedNumber(*index) : kUnindexedInput; }

}  // namespace frisket::api
