// What the device says of shader objects, and of commands that it reads from memory.
#pragma once

#include "api/core/capabilities.h"

namespace frisket::api {

void setCommandProperties(Properties& properties);

}  // namespace frisket::api
