// Moves a small record for each lane, such as a texel or a vec4, between memory and a vector for each of its words.
#pragma once

#include <span>
#include <vector>

#include "jit/builder/value.h"

namespace frisket::jit {

// Element w has, in each lane, the 32-bit word at base + offsetBytes + 4 * w. Lanes that are masked off give zero.
// Unless all of them are, the record at `base` itself must be readable.
std::vector<Value> gatherWords(Pointer base, I32s offsetBytes, unsigned wordCount, Mask mask = true);

// Byte offsets that lie in memory, an I32 for each lane.
struct OffsetList {
    Pointer address;
    unsigned lanes;
};
std::vector<Value> gatherWords(Pointer base, OffsetList offsets, unsigned wordCount);

// Lane i's record is at addresses[i]. It is one word of any width, or two or four of 32 bits. Stores go in lane order.
std::vector<Value> loadRecords(std::span<const Pointer> addresses, Type word, unsigned wordCount);
void storeRecords(std::span<const Pointer> addresses, std::span<const Value> words);

// Every lane as a scalar.
std::vector<Value> splitLanes(Value vector);

// One lane of a vector in memory. Loading a lane costs half as much as extracting it from a register, so the optimiser
// does not see through this.
Value loadLane(Type element, Pointer vector, unsigned lane);

// From rows whose 128-bit blocks hold whole records, to a vector for each word. With four words, row r has the records
// of the lanes r, r + 4, and so on.
std::vector<Value> transposeBlocks(const std::vector<Value>& rows);

}  // namespace frisket::jit
