// The limits of acceleration structures and of ray tracing.
#pragma once

#include "api/core/capabilities.h"

namespace frisket::api {

void setRayProperties(Properties& properties);

}  // namespace frisket::api
