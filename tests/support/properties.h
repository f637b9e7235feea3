// One structure of the device's properties.
#pragma once

#include "support/gpu.h"

namespace frisket::test {

template <class Properties>
Properties deviceProperties(VkStructureType type) {
    Properties wanted{type};
    VkPhysicalDeviceProperties2 all{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &wanted};
    vkGetPhysicalDeviceProperties2(gpu().physicalDevice, &all);
    return wanted;
}

}  // namespace frisket::test
