#include "inspect/undefined_contents.h"

namespace frisket::inspect {
namespace {

constexpr size_t kMaxUndefinedLayers = 4096;

}  // namespace

void UndefinedContents::discard(const Surface& surface, uint32_t layer, VkImageAspectFlagBits aspect) {
    const std::scoped_lock lock(mutex_);
    if (ends_.size() == kMaxUndefinedLayers) ends_.clear();
    ends_[{surface.row(0, layer), aspect}] = surface.row(surface.height, layer, surface.samples - 1);
}

void UndefinedContents::define(const Surface& surface, uint32_t layer, VkImageAspectFlagBits aspect) {
    const std::scoped_lock lock(mutex_);
    ends_.erase({surface.row(0, layer), aspect});
}

void UndefinedContents::defineRange(const std::byte* first, const std::byte* end) {
    const std::scoped_lock lock(mutex_);
    std::erase_if(ends_, [&](const auto& layer) { return layer.first.first < end && first < layer.second; });
}

void UndefinedContents::defineAll() {
    const std::scoped_lock lock(mutex_);
    ends_.clear();
}

bool UndefinedContents::has(const Surface& surface, uint32_t layer, VkImageAspectFlagBits aspect) const {
    const std::scoped_lock lock(mutex_);
    return ends_.contains({surface.row(0, layer), aspect});
}

}  // namespace frisket::inspect
