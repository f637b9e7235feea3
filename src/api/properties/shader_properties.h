// What the device says of subgroups, of floating-point arithmetic and of the other abilities of its shaders.
#pragma once

#include "api/capability_types.h"

namespace frisket::api {

constexpr uint32_t kMaxWorkgroupInvocations = 1024;

void setShaderProperties(Properties& properties);

}  // namespace frisket::api
