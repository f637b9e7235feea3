// Finds out what a lowered shader reads, writes and needs.
#pragma once

#include "shader/ir/ir.h"
#include "shader/spirv/module.h"

namespace frisket {

Reflection reflect(const Module& module, const ir::Body& body);

}  // namespace frisket
