#include "api/resource/sampler.h"

#include "api/entry_points.h"

namespace frisket::api {

VkResult createSampler(VkDevice device, const VkSamplerCreateInfo* info, const VkAllocationCallbacks* allocator,
                       VkSampler* sampler) {
    return create<Sampler>(device, allocator, sampler, *info);
}

void destroySampler(VkDevice device, VkSampler sampler, const VkAllocationCallbacks* allocator) {
    destroy<Sampler>(device, sampler, allocator);
}

VkResult createSamplerYcbcrConversion(VkDevice device, const VkSamplerYcbcrConversionCreateInfo* info,
                                      const VkAllocationCallbacks* allocator, VkSamplerYcbcrConversion* conversion) {
    return create<SamplerYcbcrConversion>(device, allocator, conversion, *info);
}

void destroySamplerYcbcrConversion(VkDevice device, VkSamplerYcbcrConversion conversion,
                                   const VkAllocationCallbacks* allocator) {
    destroy<SamplerYcbcrConversion>(device, conversion, allocator);
}

}  // namespace frisket::api
