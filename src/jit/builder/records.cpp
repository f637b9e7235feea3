#include "jit/builder/records.h"

#include <algorithm>
#include <array>
#include <bit>

#include "jit/builder/builder.h"

namespace frisket::jit {
namespace {

// Shuffles are cheapest within a block of 128 bits, so records are transposed four lanes at a time.
constexpr unsigned kBlockWords = 4;

// Picks each block's four words from the same block of `a` (0 to 3) and of `b` (4 to 7).
U32s shuffleBlocks(U32s a, U32s b, std::array<unsigned, kBlockWords> picks) {
    return shuffle(a, b, a.lanes(), [&](unsigned lane) {
        const unsigned pick = picks[lane % kBlockWords];
        return pick / kBlockWords * a.lanes() + lane - lane % kBlockWords + pick % kBlockWords;
    });
}

Value loadAsItIs(Type type, Pointer address) { return emit(Op::Load, type, type, {address}, 1); }

std::vector<Value> loadAndTranspose(unsigned lanes, unsigned wordCount, FunctionRef<Value(unsigned)> addressOf) {
    const auto loadRecord = [&](Type type, unsigned lane) { return loadAsItIs(type, addressOf(lane)); };
    const unsigned recordsInBlock = kBlockWords / wordCount;
    std::vector<Value> rows;
    for (unsigned row = 0; row < wordCount; ++row) {
        std::vector<Value> blocks;
        for (unsigned lane = row * recordsInBlock; lane < lanes; lane += kBlockWords) {
            // Floats, because x86 loads those straight into a part of a register.
            const Type element = kF32.withBits(32 * wordCount);
            const Value block = wordCount == kBlockWords
                                    ? loadRecord(kU32.withLanes(kBlockWords), lane)
                                    : makeVector(element.withLanes(recordsInBlock),
                                                 [&](unsigned i) { return loadRecord(element, lane + i); });
            blocks.push_back(bitcast(block, kU32));
        }
        rows.push_back(concat(blocks));
    }
    return transposeBlocks(rows);
}

std::vector<Value> byLoads(Pointer base, OffsetList offsets, unsigned wordCount) {
    return loadAndTranspose(offsets.lanes, wordCount,
                            [&](unsigned lane) { return base + loadLane(kI32, offsets.address, lane); });
}

std::vector<Value> byGather(Pointer addresses, unsigned wordCount, Mask mask) {
    if (wordCount == 1) return {gather(kU32, addresses, mask)};
    const U32s pairs = bitcast(gather(kU64, addresses, mask), kU32);
    return {shuffle(pairs, pairs.lanes() / 2, [](unsigned lane) { return 2 * lane; }),
            shuffle(pairs, pairs.lanes() / 2, [](unsigned lane) { return 2 * lane + 1; })};
}

// Calls gatherPart(firstByte, wordCount) for parts of one, two or four words.
std::vector<Value> byParts(unsigned wordCount, FunctionRef<std::vector<Value>(size_t, unsigned)> gatherPart) {
    std::vector<Value> words;
    while (words.size() < wordCount) {
        const unsigned count = std::bit_floor(std::min<unsigned>(wordCount - words.size(), kBlockWords));
        const std::vector<Value> part = gatherPart(words.size() * sizeof(uint32_t), count);
        words.insert(words.end(), part.begin(), part.end());
    }
    return words;
}

// A gather costs by the lane, and takes at most two words.
bool prefersGather(unsigned wordCount) { return target().hasFastGathers && wordCount <= 2; }

OffsetList storeOffsets(I32s offsetBytes) {
    const OffsetList offsets{allocateStack(offsetBytes.type().sizeBytes()), offsetBytes.lanes()};
    store(offsets.address, offsetBytes);
    return offsets;
}

std::vector<Value> gatherPart(Pointer base, I32s offsetBytes, unsigned wordCount, Mask mask) {
    if (prefersGather(wordCount)) return byGather(base + offsetBytes, wordCount, mask);
    if (knownBits(mask) == 1) return byLoads(base, storeOffsets(offsetBytes), wordCount);
    constexpr std::array<uint32_t, kBlockWords> kZeros{};
    std::vector<Value> words =
        byLoads(select(any(mask), base, constantTable(kZeros)), storeOffsets(select(mask, offsetBytes, 0)), wordCount);
    for (Value& word : words) word = select(mask, word, 0);
    return words;
}

}  // namespace

std::vector<Value> gatherWords(Pointer base, I32s offsetBytes, unsigned wordCount, Mask mask) {
    require(offsetBytes.lanes() % kBlockWords == 0, "gatherWords", offsetBytes);
    return byParts(wordCount, [&](size_t firstByte, unsigned count) {
        return gatherPart(base + firstByte, offsetBytes, count, mask);
    });
}

std::vector<Value> gatherWords(Pointer base, OffsetList offsets, unsigned wordCount) {
    return byParts(wordCount, [&](size_t firstByte, unsigned count) {
        if (!prefersGather(count)) return byLoads(base + firstByte, offsets, count);
        return byGather(base + firstByte + load(kI32.withLanes(offsets.lanes), offsets.address), count, true);
    });
}

std::vector<Value> loadRecords(std::span<const Pointer> addresses, Type word, unsigned wordCount) {
    if (word.bits == 32 && addresses.size() % kBlockWords == 0)
        return loadAndTranspose(addresses.size(), wordCount, [&](unsigned lane) -> Value { return addresses[lane]; });
    std::vector<Value> words;
    for (unsigned i = 0; i < wordCount; ++i) {
        words.push_back(makeVector(word.withLanes(addresses.size()),
                                   [&](unsigned lane) { return load(word, addresses[lane] + i * word.sizeBytes()); }));
    }
    return words;
}

void storeRecords(std::span<const Pointer> addresses, std::span<const Value> words) {
    const unsigned wordCount = words.size();
    require(addresses.size() % kBlockWords == 0, "storeRecords", words[0]);
    // Each block of these rows holds whole records, as in loadAndTranspose.
    std::vector<Value> rows(words.begin(), words.end());
    if (wordCount == 2) {
        rows = {shuffleBlocks(words[0], words[1], {0, 4, 1, 5}), shuffleBlocks(words[0], words[1], {2, 6, 3, 7})};
    } else if (wordCount == kBlockWords) {
        rows = transposeBlocks(rows);
    }
    const unsigned recordsInBlock = kBlockWords / wordCount;
    for (unsigned lane = 0; lane < addresses.size(); ++lane) {
        const unsigned inBlock = lane % kBlockWords;
        const Value row = rows[inBlock / recordsInBlock];
        const unsigned firstWord = lane - inBlock + inBlock % recordsInBlock * wordCount;
        store(addresses[lane],
              wordCount == 2 ? extract(bitcast(row, kF64), firstWord / 2) : slice(row, firstWord, wordCount));
    }
}

std::vector<Value> splitLanes(Value vector) {
    const Pointer copy = vector.lanes() > 2 ? scratchMemory(vector.type().sizeBytes()) : Pointer();
    if (copy.isValid()) store(copy, vector);
    std::vector<Value> lanes;
    for (unsigned lane = 0; lane < vector.lanes(); ++lane)
        lanes.push_back(copy.isValid() ? loadLane(vector.type().scalar(), copy, lane) : extract(vector, lane));
    return lanes;
}

Value loadLane(Type element, Pointer vector, unsigned lane) {
    return loadAsItIs(element, vector + lane * element.sizeBytes());
}

std::vector<Value> transposeBlocks(const std::vector<Value>& rows) {
    if (rows.size() == 1) return rows;
    if (rows.size() == 2)
        return {shuffleBlocks(rows[0], rows[1], {0, 2, 4, 6}), shuffleBlocks(rows[0], rows[1], {1, 3, 5, 7})};
    std::vector<Value> words;
    for (const unsigned first : {0U, 2U}) {
        const U32s upper = shuffleBlocks(rows[0], rows[1], {first, first + 4, first + 1, first + 5});
        const U32s lower = shuffleBlocks(rows[2], rows[3], {first, first + 4, first + 1, first + 5});
        words.push_back(shuffleBlocks(upper, lower, {0, 1, 4, 5}));
        words.push_back(shuffleBlocks(upper, lower, {2, 3, 6, 7}));
    }
    return words;
}

}  // namespace frisket::jit
