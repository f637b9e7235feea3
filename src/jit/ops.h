// Every operation on Values. All work on scalars and vectors alike, and none has an undefined result or traps.
#pragma once

#include "jit/arithmetic.h"
#include "jit/lanes.h"
#include "jit/memory.h"
#include "jit/value.h"
