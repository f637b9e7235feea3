// The layers of depth and stencil whose contents are known to be undefined. In doubt, a layer is taken to be defined.
#pragma once

#include <map>
#include <mutex>

#include "format/surface.h"

namespace frisket::inspect {

class UndefinedContents {
public:
    void discard(const Surface& surface, uint32_t layer, VkImageAspectFlagBits aspect);
    void define(const Surface& surface, uint32_t layer, VkImageAspectFlagBits aspect);
    void defineRange(const std::byte* first, const std::byte* end);
    void defineAll();
    bool has(const Surface& surface, uint32_t layer, VkImageAspectFlagBits aspect) const;

private:
    mutable std::mutex mutex_;
    // From the first byte and the aspect of each layer to the end of its memory.
    std::map<std::pair<const std::byte*, VkImageAspectFlagBits>, const std::byte*> ends_;
};

}  // namespace frisket::inspect
