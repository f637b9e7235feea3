// What the device says of fragment shading rates.
#pragma once

#include "api/capability_types.h"

namespace frisket::api {

void setShadingRateProperties(Properties& p);

}  // namespace frisket::api
