// A line moves as one vector. If any of the matrix lies out of bounds, the lines go through the workspace instead, and
// a loop copies the elements that exist.
#include "shader/matrix/transfer.h"

#include "jit/builder/function.h"

namespace frisket::matrix {
namespace {

using namespace jit;

class Lines {
public:
    Lines(const Place& place, Type line, uint32_t count) : place_(place), line_(line), count_(count) {
        if (place.limitBytes) strays_ = positionOf(count - 1, line.sizeBytes()) > convert(*place.limitBytes, kU64);
        start_ = select(strays_, workspace(), place.base + place.offsetBytes);
        strideBytes_ = convert(select(strays_, U32s(line.sizeBytes()), place.strideBytes), kU64);
    }

    Pointer address(uint32_t line) const { return start_ + strideBytes_ * line; }

    // If the matrix strays out of bounds, calls copy(its place in memory, in the workspace) for each element that does
    // not.
    void copyIfStraying(FunctionRef<void()> prepare, FunctionRef<void(Pointer, Pointer)> copy) const {
        const uint32_t elementBytes = line_.scalar().sizeBytes();
        const auto copyElement = [&](Value i) {
            const Value position = positionOf(i / line_.lanes, i % line_.lanes * elementBytes);
            ifThen(position + elementBytes <= convert(*place_.limitBytes, kU64),
                   [&] { copy(place_.base + position, workspace() + i * elementBytes); });
        };
        const auto copyAll = [&] {
            prepare();
            forRange(zero(kU32), count_ * line_.lanes, copyElement);
        };
        if (place_.limitBytes) ifThen(strays_, copyAll, Likelihood::Unlikely);
    }

private:
    // In 64 bits, where it cannot wrap.
    Value positionOf(U32s line, U32s bytesIntoLine) const {
        return convert(place_.offsetBytes, kU64) + convert(place_.strideBytes, kU64) * convert(line, kU64) +
               convert(bytesIntoLine, kU64);
    }

    const Place& place_;
    Type line_;
    uint32_t count_;
    Mask strays_ = false;
    Pointer start_;
    Value strideBytes_;
};

}  // namespace

Rows loadRows(const Place& place, Type element, uint32_t rowCount, uint32_t columnCount) {
    const uint32_t count = place.isColumnMajor ? columnCount : rowCount;
    const Type line = element.withLanes(place.isColumnMajor ? rowCount : columnCount);
    const Lines lines(place, line, count);
    lines.copyIfStraying([&] { fillBytes(workspace(), 0, count * line.sizeBytes()); },
                         [&](Pointer memory, Pointer copy) { store(copy, load(element, memory)); });
    Rows loaded;
    for (uint32_t i = 0; i < count; ++i) loaded.push_back(load(line, lines.address(i)));
    return place.isColumnMajor ? transposed(loaded) : loaded;
}

void storeRows(const Place& place, const Rows& rows) {
    const Rows stored = place.isColumnMajor ? transposed(rows) : rows;
    const Type line = stored[0].type();
    const Lines lines(place, line, static_cast<uint32_t>(stored.size()));
    for (uint32_t i = 0; i < stored.size(); ++i) store(lines.address(i), stored[i]);
    lines.copyIfStraying([] {}, [&](Pointer memory, Pointer copy) { store(memory, load(line.scalar(), copy)); });
}

}  // namespace frisket::matrix
