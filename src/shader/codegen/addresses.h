// Where the lanes of a load, store or atomic lie in memory, and which of them may go there.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "jit/builder/value.h"
#include "shader/ir/ir.h"
#include "shader/ir/lane_pattern.h"

namespace frisket {

// `base` and `offset` are lane 0's if their patterns are scalar.
struct MemoryAccess {
    ir::Space space = ir::Space::Storage;
    jit::Value base;  // A pointer, or a device address as an integer.
    ir::LanePattern basePattern;
    jit::I32s offset;
    ir::LanePattern offsetPattern;
    jit::U32s limit;  // The size in bytes of the memory that starts at `base`.
    jit::Mask mask;
    bool isRobust = false;
    uint32_t sharedBytes = 0;
};

// Offsets into shared memory are clamped, not checked. This much memory on either side keeps them on the stack.
uint32_t sharedMarginBytes(uint32_t sharedBytes);

// One component of an access.
struct Field {
    int64_t offset;  // In bytes from the lane's address.
    jit::Type type;  // As it is in memory, where a bool has 32 bits.
    size_t index;    // Among the access's components.

    uint32_t sizeBytes() const { return type.sizeBytes(); }
    int64_t end() const { return offset + sizeBytes(); }
};

// Neighbouring fields that move together: 1, 2, 4, 8 or 16 bytes of each lane, taken as one, two or four words. A word
// has 32 bits, unless the record is shorter or is one field of 64 bits. A load of struct { vec3 a; half b; float c; }:
//
//     byte     0    4    8    12   16
//     fields   a.x  a.y  a.z  b .  c
//     records  [--- 4 words ----]  [1 word]
struct Record {
    std::span<const Field> fields;
    uint32_t sizeBytes;

    int64_t offset() const { return fields.front().offset; }
    int64_t end() const { return offset() + sizeBytes; }
    jit::Type word() const;
    uint32_t wordCount() const { return sizeBytes / word().sizeBytes(); }
};

// An address for every lane, and the active lanes that may touch it.
struct LaneAddresses {
    jit::Pointer addresses;
    jit::Mask mask;
};

// Each lane's address as a scalar: its leader's (ir/lane_pattern.h), plus a distance that is known while compiling.
struct LanePointers {
    ir::LanePattern pattern;
    std::vector<jit::Pointer> leaders;  // By lane. Each lies `leaderOffset` bytes from its leader's address.
    int64_t leaderOffset;

    jit::Pointer at(uint32_t lane, int64_t offset) const;
    // For each lane whose number has no other bits than these.
    std::vector<jit::Pointer> among(uint32_t bits, int64_t offset) const;
};

class Addresses {
public:
    explicit Addresses(const MemoryAccess& access);

    ir::Space space() const { return access_.space; }
    jit::Mask mask() const { return access_.mask; }
    uint32_t lanes() const { return access_.mask.lanes(); }
    // Of the addresses, in bytes. It has no steps or unknown bits beyond the vector's lanes.
    const ir::LanePattern& pattern() const { return pattern_; }
    bool isUniform() const { return hasOneRange_ && pattern_.isUniform(); }
    bool isScattered() const { return pattern_.unknownBits == lanes() - 1; }
    // How many lanes in a row have items of this size that follow each other without a gap.
    uint32_t rowLanes(uint32_t itemBytes) const;

    // The components whose type is not void, in the order of their addresses.
    std::vector<Field> sortFields(std::span<const uint32_t> offsets, std::span<const jit::Type> types) const;
    // Groups them. Only if the access `mayReadGaps` do records hold bytes of no field.
    std::vector<Record> findRecords(std::span<const Field> fields, bool mayReadGaps) const;

    // The general form: bounds are checked for each lane. A `uniform` access gives scalars, and ignores the mask.
    LaneAddresses each(const Field& field) const;
    LaneAddresses uniform(const Field& field, bool isAlwaysChecked = false) const;
    // For a scalar lane number, in a loop over the active lanes.
    LaneAddresses ofLane(jit::Value lane, const Field& field) const;
    // For fields of 8 or 16 bits in a buffer: the aligned word around each, and how many bits into it the field starts.
    std::pair<LaneAddresses, jit::Value> wordsAround(const Field& field) const;
    // For a record with one field in each word, where all lanes' records follow each other without a gap: lane 0's
    // address, and a mask for each word.
    LaneAddresses row(const Record& record) const;

    // The fast form, for the bytes from `first` to `end` of each lane.
    struct Reach {
        jit::Mask isSafe;   // A scalar: whether the fast form may run.
        jit::Value starts;  // For each leader, the position of the lowest byte that its lanes touch.
        int64_t lowest;     // That byte, from the leader's own address.
    };
    bool hasFastForm(std::span<const Field> fields) const;
    Reach reachOfLoad(std::span<const Record> records) const;
    Reach reachOfStore(std::span<const Record> records, bool needsAllLanes) const;
    // Call where the fast form runs.
    LanePointers lanePointers(const Reach& reach) const;

private:
    void clampToSharedMemory();
    bool hasBounds() const { return space() != ir::Space::Physical && space() != ir::Space::Shared; }
    bool mustCheck() const { return hasBounds() && (access_.isRobust || space() == ir::Space::Constant); }
    jit::Mask inBounds(jit::Value offset, uint32_t sizeBytes) const;
    jit::Value positions() const;
    jit::Value firstPosition() const;
    LaneAddresses locate(jit::Value position, const Field& field, bool isChecked) const;
    Reach reach(std::span<const Record> records, jit::Value all, bool isChecked) const;

    // A position is an offset from `base`, or a device address of 64 bits if the lanes have no base in common.
    MemoryAccess access_;
    bool isAbsolute_ = false;
    bool hasOneRange_ = true;  // False if lanes may be in different buffers.
    ir::LanePattern pattern_;
};

}  // namespace frisket
