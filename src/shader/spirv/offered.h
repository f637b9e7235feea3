// Which SPIR-V capabilities and extensions a module may declare: those that the device's features and extensions allow.
#pragma once

#include "shader/spirv/words.h"

namespace frisket {

// Throws an Error that names the first one that is not offered, whether or not the module goes on to use it.
void rejectWhatIsNotOffered(const Binary& binary);

}  // namespace frisket
