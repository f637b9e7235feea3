// What the device says of images, of their views and of copies on the host.
#pragma once

#include "api/capability_types.h"

namespace frisket::api {

void setImageProperties(Properties& properties);

// Lists the layouts that host copies accept, in the arrays that the structures of the chain bring.
void describeHostCopyLayouts(VkPhysicalDeviceProperties2& chain);

}  // namespace frisket::api
