// Finds out what a lowered shader reads, writes and needs.
#pragma once

#include "shader/ir.h"
#include "shader/module.h"

namespace frisket {

Reflection reflect(const Module& module, const ir::Body& body);

}  // namespace frisket
