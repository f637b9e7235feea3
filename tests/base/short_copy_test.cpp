#include "base/short_copy.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <vector>

namespace frisket {
namespace {

TEST(ShortCopies, MoveTheirBytesAndNoOthers) {
    for (const auto copy : {copyShort, copyJustWritten}) {
        for (size_t sizeBytes = 0; sizeBytes < 100; ++sizeBytes) {
            std::vector<std::byte> source(sizeBytes), actual(sizeBytes + 2), expected(sizeBytes + 2);
            for (size_t i = 0; i < sizeBytes; ++i) source[i] = std::byte(i + 1);
            std::ranges::copy(source, expected.begin() + 1);
            copy(&actual[1], source.data(), sizeBytes);
            EXPECT_EQ(actual, expected);
        }
    }
}

}  // namespace
}  // namespace frisket
