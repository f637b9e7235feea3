#include "render/bin/bin_memory.h"

#include <gtest/gtest.h>

namespace frisket {
namespace {

// The blocks are never touched, so they take only address space.
TEST(BinMemory, HasRoomForEveryBatchThatItAdmitsJustBelowTheCap) {
    for (const uint32_t workers : {1, 2, 21, 22, 64, 256}) {
        BinMemory memory(workers);
        constexpr size_t kBlockBytes = size_t{64} << 10;

        while (!memory.isAtCap()) memory.takeBlock(kBlockBytes);
        uint32_t batches = 0;
        for (; batches < workers && memory.admitsBatch(batches * BinMemory::kMaxBatchBytes); ++batches)
            ASSERT_NO_THROW(memory.takeBlock(BinMemory::kMaxBatchBytes)) << workers;
        EXPECT_GE(batches, std::min(workers, 18U));
        EXPECT_LE(memory.usedBytes(), size_t{INT32_MAX} + 1);
    }
}

}  // namespace
}  // namespace frisket
