// Every operation on Values. All work on scalars and vectors alike, and none has an undefined result or traps.
#pragma once

#include "jit/builder/arithmetic.h"
#include "jit/builder/lanes.h"
#include "jit/builder/memory.h"
#include "jit/builder/value.h"
