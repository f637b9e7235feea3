// The sizes and limits of descriptors in the program's own memory.
#pragma once

#include "api/core/capabilities.h"

namespace frisket::api {

void setDescriptorMemoryProperties(Properties& properties);

}  // namespace frisket::api
