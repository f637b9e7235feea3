// The families of instructions that the driver has. families.inc lists them, and each is defined in a file of its own.
#pragma once

#include "shader/lower/family.h"

namespace frisket {

#define FAMILY(name) extern const Family name;
#include "shader/ops/families.inc"
#undef FAMILY

inline constexpr const Family* kFamilies[] = {
#define FAMILY(name) &(name),
#include "shader/ops/families.inc"
#undef FAMILY
};

}  // namespace frisket
