// What tells this version of the driver from others, in its properties and in data that programs keep.
#pragma once

#include "base/hash.h"

namespace frisket::api {

Hash128 driverUuid();

}  // namespace frisket::api
