#include "format/format_info.h"

#include <algorithm>

namespace frisket {
namespace {

constexpr FormatInfo kFormats[] = {
    FormatInfo{},
#include "format_rows.inc"
};

}  // namespace

const FormatInfo& formatInfo(VkFormat format) {
    // The formats of Vulkan 1.0 come first, in the order of their values.
    const auto index = static_cast<size_t>(format);
    if (index < std::size(kFormats) && kFormats[index].format == format) return kFormats[index];
    const auto* row = std::ranges::find(kFormats, format, &FormatInfo::format);
    return row == std::end(kFormats) ? kFormats[0] : *row;
}

std::span<const FormatInfo> allFormats() { return std::span(kFormats).subspan(1); }

}  // namespace frisket
