#include "api/device/driver_uuid.h"

namespace frisket::api {

Hash128 driverUuid() { return Hasher().add("Frisket " FRISKET_VERSION).finish(); }

}  // namespace frisket::api
