// Row i of a product is the sum of the rows of b, each times one element of row i of a. The sums stay in registers. The
// factors go through memory, because a load copies an element to all lanes at no cost, and a shuffle does not.
#include "shader/matrix/product.h"

#include <algorithm>

#include "jit/builder/function.h"
#include "jit/ir/target.h"

namespace frisket::matrix {
namespace {

using namespace jit;

constexpr uint32_t kWordBytes = 4;

void storeAll(Pointer address, const Rows& rows, Type element) {
    for (const Value& row : rows) {
        const Value converted = convert(row, element);
        store(address, converted);
        address = address + converted.type().sizeBytes();
    }
}

// The factors are matrices of 32-bit words in the workspace: a has `terms` columns, and b as many rows.
// addTerm(element of a, row of b, sums) gives the new sums.
Rows addTerms(Rows sums, uint32_t terms, FunctionRef<Value(Value, Value, Value)> addTerm) {
    const Pointer a = workspace(), b = a + kMaxMatrixBytes;
    const Type row = sums[0].type();
    // Half of the registers.
    const uint32_t bytesForSums = (target().isa == Isa::Avx512 ? 16 : 8) * target().vectorBits / 8;
    const size_t rowsAtOnce = std::clamp<size_t>(bytesForSums / row.sizeBytes(), 1, sums.size());
    for (size_t first = 0; first < sums.size(); first += rowsAtOnce) {
        std::vector<Variable> running;
        for (size_t i = 0; i < rowsAtOnce; ++i) running.emplace_back(sums[first + i]);
        const Variable term(zero(kI64));
        doWhile([&] {
            const Value rowOfB = load(row, b + term.load() * row.sizeBytes());
            const Pointer columnOfA = a + term.load() * kWordBytes;
            for (size_t i = 0; i < rowsAtOnce; ++i) {
                const Value factor = load(row.scalar(), columnOfA + (first + i) * terms * kWordBytes);
                running[i].store(addTerm(broadcast(factor, row.lanes), rowOfB, running[i]));
            }
            term.store(term.load() + 1);
            return term.load() < terms;
        });
        for (size_t i = 0; i < rowsAtOnce; ++i) sums[first + i] = running[i].load();
    }
    return sums;
}

}  // namespace

Rows multiplyAddFloats(const Rows& a, const Rows& b, const Rows& c) {
    storeAll(workspace(), a, kF32);
    storeAll(workspace() + kMaxMatrixBytes, b, kF32);
    Rows sums;
    for (const Value& row : c) sums.push_back(toFloat(row));
    return addTerms(std::move(sums), a[0].lanes(), [](Value x, Value y, Value sum) { return fma(x, y, sum); });
}

// The CPU multiplies pairs of 16-bit integers and adds each pair, so a word holds the factors of two terms.
Rows multiplyAddBytes(const Rows& a, const Rows& b, const Rows& c, bool saturates) {
    Rows pairsOfB;
    for (size_t term = 0; term < b.size(); term += 2) pairsOfB.push_back(interleave(b[term], b[term + 1]));
    storeAll(workspace(), a, kI16);
    storeAll(workspace() + kMaxMatrixBytes, pairsOfB, kI16);
    Rows sums = addTerms(
        saturates ? Rows(c.size(), zero(c[0].type())) : c, a[0].lanes() / 2,
        [](Value x, Value y, Value sum) { return sum + multiplyAddPairs(bitcast(x, kI16), bitcast(y, kI16)); });
    for (size_t i = 0; saturates && i < sums.size(); ++i) sums[i] = addSaturated(c[i], sums[i]);
    return sums;
}

}  // namespace frisket::matrix
