// Loads and stores of cooperative matrices.
#pragma once

#include <optional>

#include "shader/matrix/rows.h"

namespace frisket::matrix {

// Where a matrix lies. The values are scalars.
struct Place {
    jit::Pointer base;
    jit::U32s offsetBytes;
    jit::U32s strideBytes;  // From one line to the next. A line is a row, or else a column.
    bool isColumnMajor;
    // The size of the memory at `base`, unless that is a device address. An element beyond it reads as zero, and is not
    // written.
    std::optional<jit::U32s> limitBytes;
};

Rows loadRows(const Place& place, jit::Type element, uint32_t rowCount, uint32_t columnCount);
void storeRows(const Place& place, const Rows& rows);

}  // namespace frisket::matrix
