// Which snippets there are, and what each does.
#pragma once

#include "jit/backend/module.h"

namespace frisket::jit {

// Each adds its functions to the module: one for every operation, type and width, and one for every Step.
void addOperationSnippets(const Module& module);
void addStepSnippets(const Module& module);

}  // namespace frisket::jit
