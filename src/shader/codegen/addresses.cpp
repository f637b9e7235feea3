#include "shader/codegen/addresses.h"

#include <algorithm>
#include <bit>
#include <cstdlib>

#include "jit/builder/ops.h"
#include "jit/builder/records.h"
#include "shader/codegen/scalar_values.h"

namespace frisket {
namespace {

using ir::LanePattern;
using ir::Space;
using jit::Mask;
using jit::Value;

constexpr uint32_t kWordBytes = 4;
constexpr uint32_t kMaxRecordBytes = 16;
// Steps that lead further count as unknown, so that their sums neither overflow nor leave the margin of shared memory.
constexpr int32_t kMaxReachBytes = 1 << 26;
constexpr int32_t kMaxSharedReachBytes = 4096;
// A field's offset may count from a neighbouring access that lies just outside the variable.
constexpr int32_t kMaxFieldSlackBytes = 256;
constexpr int32_t kSharedSlackBytes = kMaxSharedReachBytes + kMaxFieldSlackBytes;

// A value that is not known to be uniform may still be a scalar.
LanePattern patternOf(Value value, const LanePattern& known) {
    return value.isScalar() && !known.isScalar() ? LanePattern() : known;
}

uint32_t longStepBits(const LanePattern& pattern, int64_t maxReach) {
    uint32_t bits = 0;
    for (uint32_t bit = 0; bit < LanePattern::kLaneBits; ++bit) {
        const int64_t length = std::abs(int64_t{pattern.steps[bit]});
        if (length > maxReach) {
            bits |= 1U << bit;
        } else {
            maxReach -= length;
        }
    }
    return bits;
}

// The lanes whose number has no other bits than these.
std::vector<int> lanesWithin(uint32_t bits) {
    std::vector<int> lanes;
    for (uint32_t lane = 0; lane <= bits; ++lane) {
        if ((lane & ~bits) == 0) lanes.push_back(static_cast<int>(lane));
    }
    return lanes;
}

}  // namespace

uint32_t sharedMarginBytes(uint32_t sharedBytes) {
    return sharedBytes + 2 * kSharedSlackBytes + 2 * kMaxFieldSlackBytes;
}

jit::Type Record::word() const {
    return jit::kU32.withBits(8 * (fields.front().sizeBytes() == 8 ? 8 : std::min(sizeBytes, kWordBytes)));
}

Addresses::Addresses(const MemoryAccess& access) : access_(access) {
    access_.basePattern = patternOf(access.base, access.basePattern);
    access_.offsetPattern = patternOf(access.offset, access.offsetPattern);
    pattern_ = access_.offsetPattern;
    if (space() != Space::Physical) {
        hasOneRange_ = access.base.isScalar() && access.limit.isScalar();
        if (!hasOneRange_) pattern_ = LanePattern::varying();
    } else if (access_.basePattern.isUniform()) {
        // An offset from a device address is unsigned, and reaches 4 GiB. The CPU's gathers take signed ones.
        constexpr uint32_t kHalfRange = 1U << 31;
        access_.base = jit::bitcast(access.base, jit::kPointer) + jit::constant(jit::kU32, kHalfRange);
        access_.offset = access.offset.asUnsigned() ^ kHalfRange;
    } else {
        isAbsolute_ = true;
        pattern_ = pattern_ + access_.basePattern;
    }
    std::fill(pattern_.steps.begin() + std::countr_zero(lanes()), pattern_.steps.end(), 0);
    pattern_ =
        pattern_.forgetting(longStepBits(pattern_, space() == Space::Shared ? kMaxSharedReachBytes : kMaxReachBytes));
    pattern_.unknownBits &= lanes() - 1;
    pattern_.guessedBits &= lanes() - 1;
    if (space() == Space::Shared) clampToSharedMemory();
}

// Keeps a wild offset within the margins of shared memory. Clamping a leader's offset moves the lanes that follow it
// too. That is harmless: the slack exceeds any lane's distance from its leader, so they were all out of bounds anyway.
void Addresses::clampToSharedMemory() {
    if (!pattern_.isScalar()) {
        access_.offset = positions();
        access_.offsetPattern = LanePattern::varying();
    }
    access_.base = access_.base - kSharedSlackBytes;
    access_.offset = jit::min((access_.offset + kSharedSlackBytes).asUnsigned(), access_.limit + 2 * kSharedSlackBytes);
}

uint32_t Addresses::rowLanes(uint32_t itemBytes) const {
    uint32_t count = 1;
    while (count < lanes() && pattern_.distance(count) == static_cast<int32_t>(count * itemBytes)) count *= 2;
    return count;
}

std::vector<Field> Addresses::sortFields(std::span<const uint32_t> offsets, std::span<const jit::Type> types) const {
    std::vector<Field> fields;
    const int64_t sharedBytes = access_.sharedBytes + kMaxFieldSlackBytes;
    for (size_t i = 0; i < offsets.size(); ++i) {
        if (types[i] == jit::kVoid) continue;
        int64_t offset = space() == Space::Physical ? int64_t{offsets[i]} : static_cast<int32_t>(offsets[i]);
        if (space() == Space::Shared) offset = std::clamp(offset, -sharedBytes, sharedBytes);
        fields.push_back({offset, types[i].isBool() ? jit::kI32 : types[i].scalar(), i});
    }
    std::ranges::sort(fields, {}, [](const Field& field) { return std::pair(field.offset, field.index); });
    return fields;
}

std::vector<Record> Addresses::findRecords(std::span<const Field> fields, bool mayReadGaps) const {
    // A record that is longer than the step to the next lane would only hold that lane's fields again.
    uint32_t maxBytes = kMaxRecordBytes;
    for (const int32_t step : pattern_.steps) {
        if (step != 0) maxBytes = std::min(maxBytes, std::bit_ceil(static_cast<uint32_t>(std::abs(step))));
    }
    std::vector<Record> records;
    while (!fields.empty()) {
        Record record{fields.first(1), fields[0].sizeBytes()};
        for (size_t next = 1; next < fields.size() && fields[0].sizeBytes() <= kWordBytes; ++next) {
            const Field& field = fields[next];
            const int64_t start = field.offset - record.offset(), size = field.end() - record.offset();
            const bool liesInOneWord = start % kWordBytes + field.sizeBytes() <= kWordBytes;
            if (size > maxBytes || !liesInOneWord || (!mayReadGaps && field.offset != fields[next - 1].end())) break;
            const uint32_t rounded = std::bit_ceil(static_cast<uint32_t>(size));
            if (mayReadGaps || rounded == size) record = {fields.first(next + 1), std::max(rounded, record.sizeBytes)};
        }
        records.push_back(record);
        fields = fields.subspan(record.fields.size());
    }
    return records;
}

Mask Addresses::inBounds(Value offset, uint32_t sizeBytes) const {
    return offset.asUnsigned() < jit::max(access_.limit, sizeBytes - 1) - (sizeBytes - 1);
}

Value Addresses::positions() const {
    const Value offsets = spreadOverLanes(access_.offset, access_.offsetPattern, lanes());
    if (!isAbsolute_) return offsets;
    return spreadOverLanes(access_.base, access_.basePattern, lanes()) + jit::convert(offsets.asUnsigned(), jit::kI64);
}

// Of lane 0.
Value Addresses::firstPosition() const {
    const Value offset = jit::extract(access_.offset, 0);
    return isAbsolute_ ? jit::extract(access_.base, 0) + jit::convert(offset.asUnsigned(), jit::kI64) : offset;
}

LaneAddresses Addresses::locate(Value position, const Field& field, bool isChecked) const {
    if (isAbsolute_) return {jit::bitcast(position + field.offset, jit::kPointer), true};
    if (!isChecked) {
        // A clamped offset is not negative, and an unsigned scalar takes no instruction to extend.
        if (space() == Space::Shared && position.isScalar()) position = position.asUnsigned();
        return {access_.base + position + field.offset, true};
    }
    // The bounds check adds in 32 bits. The address must too, so that both wrap around alike.
    const Value offset = position + static_cast<int32_t>(field.offset);
    return {access_.base + offset, inBounds(offset, field.sizeBytes())};
}

// These are checked even without robust access: that costs little beside a gather, and helper invocations can compute
// wild indices.
LaneAddresses Addresses::each(const Field& field) const {
    const bool isOffset = !isAbsolute_ && !hasBounds();
    const LaneAddresses found = isOffset ? LaneAddresses{access_.base + field.offset + positions(), true}
                                         : locate(positions(), field, hasBounds());
    return {jit::broadcast(found.addresses, lanes()), mask() & found.mask};
}

LaneAddresses Addresses::uniform(const Field& field, bool isAlwaysChecked) const {
    return locate(firstPosition(), field, isAlwaysChecked ? hasBounds() : mustCheck());
}

LaneAddresses Addresses::ofLane(Value lane, const Field& field) const {
    return locate(jit::extract(positions(), lane), field, hasBounds());
}

// A buffer's start is aligned, so such a word may reach beyond the buffer, but never into another page.
std::pair<LaneAddresses, Value> Addresses::wordsAround(const Field& field) const {
    const Value offsets = jit::broadcast(positions(), lanes()) + static_cast<int32_t>(field.offset);
    const Mask isInside = hasBounds() ? inBounds(offsets, field.sizeBytes()) : Mask(true);
    return {{access_.base + (offsets & ~(kWordBytes - 1)), mask() & isInside}, offsets * 8};
}

LaneAddresses Addresses::row(const Record& record) const {
    const Mask active = jit::repeatEach(mask(), record.wordCount());
    const Field& first = record.fields.front();
    const jit::Pointer start = locate(firstPosition(), first, mustCheck()).addresses;
    if (!mustCheck()) return {start, active};
    const Value words = jit::makeVector(jit::kI32.withLanes(active.lanes()), [&](unsigned word) {
        return static_cast<int32_t>(first.offset + int64_t{word} * first.sizeBytes());
    });
    return {start, active & inBounds(firstPosition() + words, first.sizeBytes())};
}

bool Addresses::hasFastForm(std::span<const Field> fields) const {
    return hasOneRange_ && !fields.empty() && fields.back().offset - fields.front().offset <= kMaxReachBytes;
}

Addresses::Reach Addresses::reach(std::span<const Record> records, Value all, bool isChecked) const {
    int64_t lowest = records.front().offset();
    int64_t end = std::ranges::max(records, {}, &Record::end).end();
    for (const int32_t step : pattern_.steps) (step < 0 ? lowest : end) += step;

    Mask isSafe = true;
    if (pattern_.guessedBits != 0) {
        const Value leaders = jit::shuffle(all, lanes(), [&](unsigned lane) { return lane & pattern_.unknownBits; });
        const Value distances = jit::makeVector(leaders.type(), [&](unsigned lane) { return pattern_.distance(lane); });
        isSafe = jit::all((leaders + distances == all) | ~mask());
    }
    const Value leaders =
        pattern_.unknownBits == 0 ? firstPosition() : jit::shuffle(all, lanesWithin(pattern_.unknownBits));
    if (!hasBounds()) return {isSafe, leaders, 0};
    const Value starts = leaders + static_cast<int32_t>(lowest);
    // Programs often run a few invocations too many. Where lanes lie far apart, those would stray far from the buffer.
    constexpr int64_t kMaxUncheckedBytesPerLane = 64;
    if (isChecked || end - lowest > kMaxUncheckedBytesPerLane * (lanes() - 1))
        isSafe = isSafe & jit::all(inBounds(starts, static_cast<uint32_t>(end - lowest)));
    return {isSafe, starts, lowest};
}

// The fast form reads in inactive lanes too. Shared memory has margins for that, and a buffer has bounds to check. Of
// device addresses only those of active lanes are known to be good.
Addresses::Reach Addresses::reachOfLoad(std::span<const Record> records) const {
    const int64_t fieldsEnd = records.back().fields.back().end();
    const bool readsBeyondFields = std::ranges::max(records, {}, &Record::end).end() > fieldsEnd;
    const bool isWhole = jit::knownBits(mask()) == 1;
    Value all = positions();
    if (isScattered() && !isWhole && space() != Space::Shared) {
        const Value harmless = hasBounds() ? Value(static_cast<int32_t>(0U - uint32_t(records.front().offset())))
                                           : jit::extract(all, jit::firstTrue(mask()));
        all = jit::select(mask(), all, harmless);
    }
    Reach found = reach(records, all, mustCheck() || !isWhole || readsBeyondFields || !pattern_.isScalar());
    if (space() == Space::Physical && !isScattered()) found.isSafe = found.isSafe & jit::all(mask());
    return found;
}

Addresses::Reach Addresses::reachOfStore(std::span<const Record> records, bool needsAllLanes) const {
    Reach found = reach(records, positions(), mustCheck() || !pattern_.isScalar());
    if (needsAllLanes) found.isSafe = found.isSafe & jit::all(mask());
    return found;
}

LanePointers Addresses::lanePointers(const Reach& reach) const {
    const std::vector<Value> starts = jit::splitLanes(reach.starts);
    const std::vector<int> leaderLanes = lanesWithin(pattern_.unknownBits);
    LanePointers pointers{pattern_, std::vector<jit::Pointer>(lanes()), reach.lowest};
    for (size_t i = 0; i < starts.size(); ++i)
        pointers.leaders[leaderLanes[i]] = locate(starts[i], {}, false).addresses;
    return pointers;
}

jit::Pointer LanePointers::at(uint32_t lane, int64_t offset) const {
    return leaders[lane & pattern.unknownBits] + (pattern.distance(lane) + offset - leaderOffset);
}

std::vector<jit::Pointer> LanePointers::among(uint32_t bits, int64_t offset) const {
    std::vector<jit::Pointer> chosen;
    for (const int lane : lanesWithin(bits)) chosen.push_back(at(lane, offset));
    return chosen;
}

}  // namespace frisket
