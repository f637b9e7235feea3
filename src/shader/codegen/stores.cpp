// The stores of memory_access.h.
#include <algorithm>

#include "jit/builder/function.h"
#include "jit/builder/records.h"
#include "jit/ir/target.h"
#include "shader/codegen/memory_access.h"

namespace frisket {
namespace {

using ir::Space;
using jit::Pointer;
using jit::Value;
using Values = std::vector<Value>;

bool scattersWell(uint32_t lanes) {
    return jit::target().hasFastGathers && jit::target().hasScatter(jit::kU32.withLanes(lanes));
}

class Store {
public:
    Store(const MemoryAccess& access, std::span<const uint32_t> offsets, std::span<const Value> values)
        : addresses_(access) {
        std::vector<jit::Type> types;
        for (const Value& value : values) {
            types.push_back(value.type());
            values_.push_back(value.type().isBool() ? jit::convert(value, jit::kI32) : value);
        }
        fields_ = addresses_.sortFields(offsets, types);
        records_ = addresses_.findRecords(fields_, /*mayReadGaps=*/false);
    }

    void emit() const {
        if (addresses_.isUniform()) return storeUniform();
        if (!addresses_.hasFastForm(fields_) ||
            (scattersWell(lanes()) && addresses_.isScattered() && records_.size() == fields_.size())) {
            return scatter();
        }
        // AVX2's masked stores are many times slower than plain ones on AMD's CPUs.
        const bool hasMaskedRows = std::ranges::all_of(records_, [&](const Record& r) { return isMaskedRow(r); });
        if (hasMaskedRows && jit::target().isa == Isa::Avx512) return storeMaskedRows();
        // No other thread touches shared memory, so inactive lanes can write back what is there.
        const bool blends = addresses_.space() == Space::Shared &&
                            std::ranges::all_of(records_, [&](const Record& record) { return rowLanes(record) > 1; });
        const Addresses::Reach reach = addresses_.reachOfStore(records_, /*needsAllLanes=*/!blends);
        jit::ifElse(
            reach.isSafe, [&] { storeFast(reach, blends); },
            [&] { hasMaskedRows ? storeMaskedRows() : storeLaneByLane(); }, jit::Likelihood::Likely);
    }

private:
    uint32_t lanes() const { return addresses_.lanes(); }

    // From one lane's record to the next in a row. In shared memory a word may lie between them, and is written back.
    uint32_t pitchWords(const Record& record) const {
        const bool hasGaps = addresses_.space() == Space::Shared && record.wordCount() == 1 &&
                             addresses_.rowLanes(2 * record.sizeBytes) > 1;
        return hasGaps ? 2 : record.wordCount();
    }

    // Without AVX-512, transposing four words is cheaper than interleaving them.
    uint32_t rowLanes(const Record& record) const {
        const bool interleavesWell = record.wordCount() <= 2 || jit::target().isa == Isa::Avx512;
        return interleavesWell ? addresses_.rowLanes(pitchWords(record) * record.word().sizeBytes()) : 1;
    }

    bool isMaskedRow(const Record& record) const {
        return addresses_.space() != Space::Physical && addresses_.pattern().isScalar() &&
               rowLanes(record) == lanes() && record.fields.size() == pitchWords(record) &&
               pitchWords(record) == record.wordCount() && jit::target().hasMaskedMove(record.word());
    }

    Values wordsOf(const Record& record) const {
        const jit::Type type = record.word();
        Values words(record.wordCount(), jit::zero(type));
        for (const Field& field : record.fields) {
            const int64_t place = field.offset - record.offset();
            const Value bits = jit::bitcast(values_[field.index], jit::kU32.withBits(field.type.bits));
            words[place / type.sizeBytes()] |= jit::convert(bits, type) << (place % type.sizeBytes() * 8);
        }
        for (Value& word : words) word = jit::broadcast(word, lanes());
        return words;
    }

    // The records of all lanes, one after another.
    Value interleaved(const Record& record) const {
        const uint32_t pitch = pitchWords(record);
        return jit::shuffle(jit::concat(wordsOf(record)), lanes() * pitch,
                            [&](unsigned i) { return i % record.wordCount() * lanes() + i / pitch; });
    }

    void storeFast(const Addresses::Reach& reach, bool blends) const {
        const LanePointers pointers = addresses_.lanePointers(reach);
        for (const Record& record : records_) {
            if (rowLanes(record) > 1) {
                storeRows(record, pointers, blends ? addresses_.mask() : jit::Mask(true));
                continue;
            }
            jit::storeRecords(pointers.among(lanes() - 1, record.offset()), wordsOf(record));
        }
    }

    void storeRows(const Record& record, const LanePointers& pointers, jit::Mask mask) const {
        const Value words = interleaved(record);
        const uint32_t pitch = pitchWords(record), rowWords = rowLanes(record) * pitch;
        const Value isRecord =
            jit::makeVector(jit::kBool.withLanes(rowWords), [&](unsigned i) { return i % pitch < record.wordCount(); });
        for (uint32_t lane = 0; lane < lanes(); lane += rowLanes(record)) {
            const Pointer row = pointers.at(lane, record.offset());
            const Value changes =
                jit::knownBits(mask) == 1
                    ? isRecord
                    : isRecord & jit::shuffle(mask, rowWords, [&](unsigned i) { return lane + i / pitch; });
            Value stored = jit::slice(words, lane * pitch, rowWords);
            if (jit::knownBits(changes) != 1) stored = jit::select(changes, stored, jit::load(stored.type(), row));
            jit::store(row, stored);
        }
    }

    void storeMaskedRows() const {
        for (const Record& record : records_) {
            const LaneAddresses row = addresses_.row(record);
            jit::storeMasked(row.addresses, interleaved(record), row.mask);
        }
    }

    // What is out of bounds goes to a spare place, which takes no branch.
    void storeOneLane(Value lane, FunctionRef<LaneAddresses(const Field&)> locate) const {
        const Pointer spare = jit::scratchMemory(sizeof(uint64_t));
        for (const Field& field : fields_) {
            const auto [address, isInside] = locate(field);
            jit::store(jit::select(isInside, address, spare), jit::extract(values_[field.index], lane));
        }
    }

    void storeLaneByLane() const {
        jit::forEachSetBit(addresses_.mask(), [&](Value lane) {
            storeOneLane(lane, [&](const Field& field) { return addresses_.ofLane(lane, field); });
        });
    }

    void storeUniform() const {
        jit::ifThen(jit::any(addresses_.mask()), [&] {
            storeOneLane(jit::firstTrue(addresses_.mask()),
                         [&](const Field& field) { return addresses_.uniform(field); });
        });
    }

    void scatter() const {
        for (const Field& field : fields_) {
            const LaneAddresses each = addresses_.each(field);
            jit::scatter(each.addresses, values_[field.index], each.mask);
        }
    }

    Addresses addresses_;
    Values values_;
    std::vector<Field> fields_;
    std::vector<Record> records_;  // Point into fields_.
};

}  // namespace

void storeComponents(const MemoryAccess& access, std::span<const uint32_t> offsets, std::span<const Value> values) {
    const uint32_t laneBits = access.mask.lanes() - 1;
    const bool isScattered = (access.offsetPattern.unknownBits & laneBits) == laneBits && access.base.isScalar() &&
                             access.basePattern.isUniform() && !access.offset.isScalar();
    if (!isScattered || jit::knownBits(access.mask) == 1 || scattersWell(access.mask.lanes()))
        return Store(access, offsets, values).emit();
    // A loop over the active lanes would be mispredicted. So the others repeat the store of the first.
    jit::ifThen(jit::any(access.mask), [&] {
        const Value first = jit::firstTrue(access.mask);
        const auto filled = [&](Value value) {
            return value.isScalar() ? value : jit::select(access.mask, value, jit::extract(value, first));
        };
        MemoryAccess whole = access;
        whole.offset = filled(access.offset);
        whole.mask = jit::constant(access.mask.type(), true);
        Values repeated;
        for (const Value& value : values) repeated.push_back(filled(value));
        Store(whole, offsets, repeated).emit();
    });
}

}  // namespace frisket
