// A line moves as one vector. If any of the matrix lies out of bounds, the lines go through the workspace instead, and
// a loop copies the elements that exist.
#include "shader/matrix/transfer.h"

#include <algorithm>

#include "jit/builder/function.h"

namespace frisket::matrix {
namespace {

using namespace jit;

// Shuffles are cheapest within 16 bytes of a register.
constexpr uint32_t kSquareRowBytes = 16;

// Each vector holds one row of several squares, side by side, and each square is transposed by itself.
//
// Interleaving the first half of a square's elements with the second moves the highest bit of an element's number to
// the bottom. Once that is done for each bit of the row's number, row and column have changed places.
Rows transposeSquares(Rows rows) {
    const auto side = static_cast<uint32_t>(rows.size());
    const uint32_t lanes = rows[0].lanes(), half = side / 2;
    for (uint32_t moved = 1; moved < side; moved *= 2) {
        Rows mixed;
        for (uint32_t row = 0; row < side; ++row) {
            mixed.push_back(shuffle(rows[row / 2], rows[half + row / 2], lanes, [&](unsigned lane) {
                const uint32_t column = lane % side;
                return lane - column + row % 2 * half + column / 2 + column % 2 * lanes;
            }));
        }
        rows = std::move(mixed);
    }
    return rows;
}

// The columns of `count` lines in memory. A loop gathers them, a few at a time, in the second half of the workspace:
// the lines may be in the first. Unrolled, the shuffles would spill, and take most of LLVM's time for the shader.
Rows loadTransposed(Type line, uint32_t count, FunctionRef<Pointer(uint32_t)> addressOf) {
    const Pointer scratch = workspace() + kMaxMatrixBytes;
    const uint32_t elementBytes = line.scalar().sizeBytes();
    const uint32_t side = std::min({kSquareRowBytes / elementBytes, uint32_t{line.lanes}, count});
    const Type column = line.withLanes(count);
    forRange(0U, line.lanes, side, [&](U32s firstColumn) {
        Rows squares;
        for (uint32_t row = 0; row < side; ++row) {
            std::vector<Value> pieces;
            for (uint32_t i = row; i < count; i += side)
                pieces.push_back(load(line.withLanes(side), addressOf(i) + firstColumn * elementBytes));
            squares.push_back(concat(pieces));
        }
        const Pointer first = scratch + firstColumn * column.sizeBytes();
        const Rows columns = transposeSquares(std::move(squares));
        for (uint32_t i = 0; i < side; ++i) store(first + i * column.sizeBytes(), columns[i]);
    });
    Rows columns;
    for (uint32_t i = 0; i < line.lanes; ++i) columns.push_back(load(column, scratch + i * column.sizeBytes()));
    return columns;
}

Rows transposed(const Rows& rows) {
    const Type row = rows[0].type();
    const auto addressOf = [&](uint32_t i) -> Pointer { return workspace() + i * row.sizeBytes(); };
    for (uint32_t i = 0; i < rows.size(); ++i) store(addressOf(i), rows[i]);
    return loadTransposed(row, rows.size(), addressOf);
}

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
    const auto addressOf = [&](uint32_t i) { return lines.address(i); };
    if (place.isColumnMajor) return loadTransposed(line, count, addressOf);
    Rows loaded;
    for (uint32_t i = 0; i < count; ++i) loaded.push_back(load(line, addressOf(i)));
    return loaded;
}

void storeRows(const Place& place, const Rows& rows) {
    const Rows stored = place.isColumnMajor ? transposed(rows) : rows;
    const Type line = stored[0].type();
    const Lines lines(place, line, static_cast<uint32_t>(stored.size()));
    for (uint32_t i = 0; i < stored.size(); ++i) store(lines.address(i), stored[i]);
    lines.copyIfStraying([] {}, [&](Pointer memory, Pointer copy) { store(memory, load(line.scalar(), copy)); });
}

}  // namespace frisket::matrix
