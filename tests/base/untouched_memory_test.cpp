// Memory is taken for zero only where it is certain to be.
#include "base/untouched_memory.h"

#include <gtest/gtest.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/files.h"

namespace frisket {
namespace {

class UntouchedMemory : public testing::Test {
protected:
    ~UntouchedMemory() override { munmap(room_, 2 * kUntouchedBlockBytes); }

    void* const room_ =
        mmap(nullptr, 2 * kUntouchedBlockBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    std::byte* const block_ =
        static_cast<std::byte*>(room_) + (-reinterpret_cast<uintptr_t>(room_) % kUntouchedBlockBytes);
};

TEST_F(UntouchedMemory, OneWrittenByteIsEnoughToKeepABlock) {
    unsigned char firstPage = 0;
    if (mincore(block_, 1, &firstPage) != 0 || (firstPage & 1) != 0)
        GTEST_SKIP() << "this kernel calls every page resident";
    EXPECT_EQ(zeroIfUntouched(block_), systemChecksAdvice());
    block_[kUntouchedBlockBytes - 1] = std::byte{7};
    EXPECT_FALSE(zeroIfUntouched(block_));
    EXPECT_EQ(block_[kUntouchedBlockBytes - 1], std::byte{7});
}

TEST_F(UntouchedMemory, AFileIsNeverTakenForIt) {
    const FileDescriptor file(memfd_create("test", 0));
    ASSERT_EQ(ftruncate(file.number(), kUntouchedBlockBytes), 0);
    for (const int sharing : {MAP_SHARED, MAP_PRIVATE}) {
        ASSERT_EQ(mmap(block_, kUntouchedBlockBytes, PROT_READ | PROT_WRITE, sharing | MAP_FIXED, file.number(), 0),
                  block_);
        EXPECT_FALSE(zeroIfUntouched(block_));
    }
}

}  // namespace
}  // namespace frisket
