#include "jit/value.h"
