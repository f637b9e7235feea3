#include "format/format_info.h"

#include <algorithm>
#include <array>

namespace frisket {
namespace {

constexpr FormatInfo kFormats[] = {
    FormatInfo{},
#include "format_rows.inc"
};

struct Entry {
    VkFormat format;
    uint32_t row;
};

// The values of Vulkan 1.0 have no gaps, so each of those is also the index of its entry.
constexpr auto kByValue = [] {
    std::array<Entry, std::size(kFormats)> entries{};
    for (uint32_t row = 0; row < entries.size(); ++row) entries[row] = {kFormats[row].format, row};
    std::ranges::sort(entries, {}, &Entry::format);
    return entries;
}();
constexpr VkFormat kLastCoreFormat = VK_FORMAT_ASTC_12x12_SRGB_BLOCK;
static_assert(kByValue[kLastCoreFormat].format == kLastCoreFormat);

}  // namespace

const FormatInfo& formatInfo(VkFormat format) {
    if (static_cast<uint32_t>(format) <= kLastCoreFormat) return kFormats[kByValue[format].row];
    const auto* entry = std::ranges::lower_bound(kByValue, format, {}, &Entry::format);
    return entry != kByValue.end() && entry->format == format ? kFormats[entry->row] : kFormats[0];
}

std::span<const FormatInfo> allFormats() { return std::span(kFormats).subspan(1); }

}  // namespace frisket
