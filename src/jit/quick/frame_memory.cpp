#include "jit/quick/frame_memory.h"

#include <cstring>
#include <vector>

#include "base/error.h"
#include "base/log.h"
#include "base/zeroed_memory.h"
#include "jit/ir/code.h"

namespace frisket::jit {
namespace {

// One for each routine that is running on this thread, since ray shaders call each other.
thread_local std::vector<ZeroedMemory> heapFrames;

void* takeHeapFrame(void* /*onStack*/, const void* constants, size_t constantBytes) noexcept {
    const QuickHeader& header = static_cast<const QuickHeader*>(constants)[-1];
    const size_t sizeBytes = constantBytes + header.frameBytes;
    try {
        return std::memcpy(heapFrames.emplace_back(allocateZeroed(sizeBytes)).get(), constants, constantBytes);
    } catch (const std::exception&) {
        logMessage(LogLevel::Error, "there is no memory for the %zu bytes of a routine's values", sizeBytes);
        deferFailure(VK_ERROR_OUT_OF_DEVICE_MEMORY);
        return nullptr;
    }
}

// The work goes unreported, so the routine stays quick: LLVM could keep its values only on the stack.
void releaseHeapFrame(void* /*context*/, uint64_t /*work*/) noexcept { heapFrames.pop_back(); }

}  // namespace

void chooseFrameMemory(QuickHeader& header) {
    const uint64_t sizeBytes = header.constantBytes + header.frameBytes;
    if (sizeBytes <= kMaxFrameBytes) {
        header.placeConstants = &std::memcpy;
        header.stackBytes = sizeBytes;
    } else {
        header.placeConstants = &takeHeapFrame;
        header.noteWork = &releaseHeapFrame;
    }
}

}  // namespace frisket::jit
