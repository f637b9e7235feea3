// A cooperative matrix in generated code: a vector for each row.
//
// The invocations of a subgroup share out the elements, row after row. With 8 invocations and rows of 16:
//
//     row 0:  component 0 of invocations 0 to 7, then their component 1
//     row 1:  component 2 of invocations 0 to 7, then their component 3
//
// A shader with such matrices runs one subgroup in each vector, so a row is just some components side by side.
#pragma once

#include <span>
#include <vector>

#include "jit/builder/value.h"

namespace frisket::matrix {

// The sides are powers of two.
inline constexpr uint32_t kMinSide = 8;
inline constexpr uint32_t kMaxSide = 32;

using Rows = std::vector<jit::Value>;

// The same elements in the same order, as vectors of `lanes` lanes.
std::vector<jit::Value> regroup(std::span<const jit::Value> parts, uint32_t lanes);

// Stack memory for two matrices of the largest size. All instructions share it, so none may leave anything there.
inline constexpr uint32_t kMaxMatrixBytes = kMaxSide * kMaxSide * sizeof(float);
jit::Pointer workspace();

}  // namespace frisket::matrix
