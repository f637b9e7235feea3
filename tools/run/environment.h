// The variables that make Frisket the only driver of a program.
#pragma once

#include "run/options.h"

namespace frisket::run {

// Sets them in this process, for the program to inherit.
void selectFrisket(const Options& options);

// What the driver will report, by a flag or by the caller's own setting.
bool posesAsGpu();
bool claimsConformance();

}  // namespace frisket::run
