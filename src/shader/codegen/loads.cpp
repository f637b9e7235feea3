// The loads of memory_access.h.
#include <algorithm>
#include <bit>
#include <cstdlib>
#include <optional>

#include "base/bits.h"
#include "jit/builder/function.h"
#include "jit/builder/records.h"
#include "jit/ir/target.h"
#include "shader/codegen/memory_access.h"

namespace frisket {
namespace {

using ir::LanePattern;
using ir::Space;
using jit::Pointer;
using jit::Value;
using Values = std::vector<Value>;

// Packs those bits of `lane` that are in `bits`, like x86's PEXT. With bits 101, lanes 0, 1, 4 and 5 rank 0 to 3.
uint32_t rankAmong(uint32_t bits, uint32_t lane) {
    uint32_t rank = 0;
    for (uint32_t bit = LanePattern::kLaneBits; bit-- > 0;) {
        if ((bits >> bit & 1) != 0) rank = 2 * rank + (lane >> bit & 1);
    }
    return rank;
}

// Lanes whose records lie close together are loaded as one stretch of memory, and sorted by shuffles. With steps of 8,
// 16 and an unknown one, there are two windows:
//
//     0 . 1 . 2 . 3          4 . 5 . 6 . 7
struct Windows {
    uint32_t nearBits = 0;  // Lanes that differ only in these share a window.
    uint32_t farBits = 0;   // One window for each combination of these.
    int32_t lowest = 0;     // Where a window starts, in bytes from its first lane.
    uint32_t sizeBytes = 0;
};

std::optional<Windows> findWindows(const Addresses& addresses, const Record& record) {
    constexpr uint32_t kMaxFirstStepBytes = 16;
    const LanePattern& pattern = addresses.pattern();
    const uint32_t wordBytes = record.word().sizeBytes();
    Windows windows{.farBits = pattern.unknownBits, .sizeBytes = record.sizeBytes};
    uint32_t maxStep = kMaxFirstStepBytes;
    for (uint32_t bit = 0; bit < LanePattern::kLaneBits; ++bit) {
        const auto step = static_cast<uint32_t>(std::abs(pattern.steps[bit]));
        if (step == 0) continue;
        const bool isNear = step <= maxStep && step % wordBytes == 0;
        (isNear ? windows.nearBits : windows.farBits) |= 1U << bit;
        if (!isNear) continue;
        windows.lowest += std::min(pattern.steps[bit], 0);
        windows.sizeBytes += step;
        maxStep = std::max(2 * step, windows.sizeBytes);
    }
    // AVX-512 picks from two registers at once. Elsewhere transposing four words is cheaper than sorting them.
    const uint32_t maxWordsForALane = jit::target().isa == Isa::Avx512 ? 4 : 2;
    const uint32_t totalBytes = windows.sizeBytes << std::popcount(windows.farBits);
    const bool isDense = totalBytes <= maxWordsForALane * std::max(wordBytes, 4U) * addresses.lanes();
    const bool hasFewRecords = std::popcount(windows.farBits) < 2 && record.wordCount() > 1;
    return isDense && (windows.nearBits != 0 || hasFewRecords) ? std::optional(windows) : std::nullopt;
}

// A window is loaded in pieces of up to a register. The last overlaps the one before, so that it ends with the window.
Values loadWindows(const Addresses& addresses, const Record& record, const Windows& windows,
                   const LanePointers& pointers) {
    const uint32_t wordBytes = record.word().sizeBytes();
    const uint32_t windowWords = windows.sizeBytes / wordBytes;
    const uint32_t pieceWords = std::min(std::bit_floor(windowWords), jit::target().vectorBits / 8 / wordBytes);
    const uint32_t pieceCount = divideRoundingUp(windowWords, pieceWords);
    const auto firstWordOf = [&](uint32_t piece) { return std::min(piece * pieceWords, windowWords - pieceWords); };
    Values pieces;
    for (const Pointer& start : pointers.among(windows.farBits, record.offset() + windows.lowest)) {
        for (uint32_t piece = 0; piece < pieceCount; ++piece)
            pieces.push_back(jit::load(record.word().withLanes(pieceWords), start + firstWordOf(piece) * wordBytes));
    }
    const Value all = jit::concat(pieces);
    Values words;
    for (uint32_t word = 0; word < record.wordCount(); ++word) {
        words.push_back(jit::shuffle(all, addresses.lanes(), [&](unsigned lane) {
            const uint32_t place =
                (addresses.pattern().distance(lane & windows.nearBits) - windows.lowest) / wordBytes + word;
            const uint32_t piece = place / pieceWords;
            return (rankAmong(windows.farBits, lane) * pieceCount + piece) * pieceWords + place - firstWordOf(piece);
        }));
    }
    return words;
}

// Lanes with the same address share a load.
Values loadEachRecord(const Addresses& addresses, const Record& record, const LanePointers& pointers) {
    const uint32_t distinctBits = addresses.pattern().unknownBits | addresses.pattern().steppingBits();
    Values words = jit::loadRecords(pointers.among(distinctBits, record.offset()), record.word(), record.wordCount());
    for (Value& word : words)
        word = jit::shuffle(word, addresses.lanes(), [&](unsigned lane) { return rankAmong(distinctBits, lane); });
    return words;
}

Value narrowedTo(jit::Type type, Value word) {
    return jit::bitcast(jit::convert(word, jit::kU32.withBits(type.bits)), type);
}

Values loadFast(const Addresses& addresses, std::span<const Record> records, const Addresses::Reach& reach) {
    const LanePointers pointers = addresses.lanePointers(reach);
    Values values;
    for (const Record& record : records) {
        const std::optional<Windows> windows = findWindows(addresses, record);
        const Values words =
            windows ? loadWindows(addresses, record, *windows, pointers) : loadEachRecord(addresses, record, pointers);
        const uint32_t wordBytes = record.word().sizeBytes();
        for (const Field& field : record.fields) {
            const int64_t place = field.offset - record.offset();
            values.push_back(narrowedTo(field.type, words[place / wordBytes] >> (place % wordBytes * 8)));
        }
    }
    return values;
}

Value gatherField(const Addresses& addresses, const Field& field) {
    const bool gathersWords = jit::target().hasGather(jit::kU32.withLanes(addresses.lanes()));
    if (field.sizeBytes() < sizeof(uint32_t) && gathersWords && addresses.space() != Space::Physical) {
        const auto [words, shift] = addresses.wordsAround(field);
        return narrowedTo(field.type, jit::gather(jit::kU32, words.addresses, words.mask) >> shift);
    }
    const LaneAddresses each = addresses.each(field);
    return jit::gather(field.type, each.addresses, each.mask);
}

Value loadUniform(const Addresses& addresses, const Field& field) {
    static constexpr uint64_t kZero = 0;
    const auto [address, isInside] = addresses.uniform(field);
    const Pointer source = jit::knownBits(isInside) == 1
                               ? address
                               : Pointer(jit::select(isInside, address, jit::constantTable(&kZero, sizeof kZero)));
    const bool isInvariant = addresses.space() == Space::Uniform || addresses.space() == Space::Constant;
    return isInvariant ? jit::loadInvariant(field.type, source) : jit::load(field.type, source);
}

// The commonest access needs no branch where the CPU has masked loads.
bool isMaskedRow(const Addresses& addresses, const Field& field) {
    return addresses.space() != Space::Physical && addresses.space() != Space::Shared &&
           addresses.pattern().isScalar() && addresses.rowLanes(field.sizeBytes()) == addresses.lanes() &&
           jit::target().hasMaskedMove(field.type);
}

Value loadMaskedRow(const Addresses& addresses, const Field& field) {
    const LaneAddresses row = addresses.row({{&field, 1}, field.sizeBytes()});
    return jit::loadMasked(field.type.withLanes(addresses.lanes()), row.addresses, row.mask);
}

Values loadFields(const Addresses& addresses, std::span<const Field> fields) {
    const auto loadEach = [&](Value (*loadField)(const Addresses&, const Field&)) {
        Values values;
        for (const Field& field : fields) values.push_back(loadField(addresses, field));
        return values;
    };
    if (addresses.isUniform()) return loadEach(loadUniform);
    if (!addresses.hasFastForm(fields)) return loadEach(gatherField);
    if (std::ranges::all_of(fields, [&](const Field& field) { return isMaskedRow(addresses, field); }))
        return loadEach(loadMaskedRow);
    const std::vector<Record> records = addresses.findRecords(fields, addresses.space() != Space::Physical);
    if (addresses.isScattered() && records.size() == fields.size()) return loadEach(gatherField);

    const Addresses::Reach reach = addresses.reachOfLoad(records);
    if (jit::knownBits(reach.isSafe) == 1) return loadFast(addresses, records, reach);
    std::vector<jit::Variable> results;
    for (const Field& field : fields) results.emplace_back(field.type.withLanes(addresses.lanes()));
    const auto keep = [&](const Values& values) {
        for (size_t i = 0; i < values.size(); ++i) results[i].store(values[i]);
    };
    jit::ifElse(
        reach.isSafe, [&] { keep(loadFast(addresses, records, reach)); }, [&] { keep(loadEach(gatherField)); },
        jit::Likelihood::Likely);
    return {results.begin(), results.end()};
}

}  // namespace

Values loadComponents(const MemoryAccess& access, std::span<const uint32_t> offsets, std::span<const jit::Type> types) {
    const Addresses addresses(access);
    const std::vector<Field> fields = addresses.sortFields(offsets, types);
    const Values loaded = loadFields(addresses, fields);
    Values values(offsets.size());
    for (size_t i = 0; i < fields.size(); ++i)
        values[fields[i].index] = types[fields[i].index].isBool() ? Value(loaded[i] != 0) : loaded[i];
    return values;
}

}  // namespace frisket
