#include "api/properties/image_properties.h"

#include <cstring>

#include "api/core/structures.h"
#include "base/hash.h"

namespace frisket::api {
namespace {

// An image's memory is the same in every layout.
constexpr VkImageLayout kHostCopyLayouts[] = {
    VK_IMAGE_LAYOUT_GENERAL,
    VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
    VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
    VK_IMAGE_LAYOUT_PREINITIALIZED,
    VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ,
    VK_IMAGE_LAYOUT_PRESENT_SRC_KHR,
    VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT,
    VK_IMAGE_LAYOUT_FRAGMENT_SHADING_RATE_ATTACHMENT_OPTIMAL_KHR,
};

// The structure of the extension and that of Vulkan 1.4 have the same members.
template <class Structure>
void listLayouts(VkPhysicalDeviceProperties2& chain) {
    auto* properties = findInChain<Structure>(chain);
    if (!properties) return;
    enumerate(kHostCopyLayouts, &properties->copySrcLayoutCount, properties->pCopySrcLayouts);
    enumerate(kHostCopyLayouts, &properties->copyDstLayoutCount, properties->pCopyDstLayouts);
}

}  // namespace

void setImageProperties(Properties& p) {
    p.depthStencilSwizzleOneSupport = p.rgba4OpaqueBlackSwizzled = VK_TRUE;
    p.blockTexelViewCompatibleMultipleLayers = VK_TRUE;
    p.maxCombinedImageSamplerDescriptorCount = 1;
    p.resolveSrgbFormatAppliesTransferFunction = p.resolveSrgbFormatSupportsTransferFunctionControl = VK_TRUE;
    p.identicalMemoryTypeRequirements = VK_TRUE;
    const Hash128 memcpyLayout = Hasher().add("Frisket's host copies are packed rows").finish();
    std::memcpy(p.optimalTilingLayoutUUID, &memcpyLayout, VK_UUID_SIZE);
}

void describeHostCopyLayouts(VkPhysicalDeviceProperties2& chain) {
    listLayouts<VkPhysicalDeviceHostImageCopyProperties>(chain);
    listLayouts<VkPhysicalDeviceVulkan14Properties>(chain);
}

}  // namespace frisket::api
