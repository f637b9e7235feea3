#include "routine/rays/ray_calls.h"

#include <algorithm>
#include <exception>
#include <utility>

#include "base/error.h"
#include "base/float_mode.h"
#include "base/log.h"
#include "base/thread.h"
#include "base/unaligned.h"
#include "jit/ir/code.h"
#include "jit/routine.h"
#include "shader/codegen/vector_stack.h"

namespace frisket {
namespace {

// This leaves room for the largest frame that a routine can have, and for the driver's own.
constexpr size_t kMaxUsedStackBytes = (Thread::kStackBytes - jit::kMaxFrameBytes) / 2;
// Enough if every shader of the deepest recursion, and a few callable ones, fill a stack each.
constexpr uint32_t kMaxStacks = kMaxRayRecursionDepth + 8;

size_t idOffsetBytes(VkShaderStageFlagBits stage) {
    if (stage == VK_SHADER_STAGE_ANY_HIT_BIT_KHR) return offsetof(GroupHandle, anyHit);
    if (stage == VK_SHADER_STAGE_INTERSECTION_BIT_KHR) return offsetof(GroupHandle, intersection);
    return offsetof(GroupHandle, general);
}

void callOnNewStack(const RayShader& shader, RayFrame& frame, accel::Lanes lanes) {
    RayRoot& root = *frame.root;
    if (root.stackCount == kMaxStacks) fail(VK_ERROR_DEVICE_LOST, "ray shaders call each other without end");
    const std::byte* const ownStart = root.stackStart;
    std::exception_ptr failure;
    bool hasDeferred = false;
    ++root.stackCount;
    {
        const Thread thread("frisket-rays", [&] {
            try {
                const FloatModeGuard floatMode;
                root.stackStart = stackPosition();
                callShader(shader, frame, lanes);
            } catch (...) {
                failure = std::current_exception();
            }
            hasDeferred = hasDeferredFailure();
        });
    }
    --root.stackCount;
    root.stackStart = ownStart;
    if (failure) std::rethrow_exception(failure);
    if (hasDeferred) deferFailure(VK_ERROR_DEVICE_LOST);
}

// The specification wants one type on both sides, but programs do pass a smaller payload to a shader that then leaves
// the rest alone. Its masked stores would still touch what lies beyond.
void callWithLargerPayload(const RayShader& shader, RayFrame& frame, accel::Lanes lanes) {
    std::vector<std::byte> larger(shader.payloadBytes);
    std::copy_n(frame.payload, frame.payloadBytes, larger.begin());
    std::byte* const payload = std::exchange(frame.payload, larger.data());
    const uint32_t payloadBytes = std::exchange(frame.payloadBytes, shader.payloadBytes);
    callShader(shader, frame, lanes);
    std::copy_n(larger.begin(), payloadBytes, payload);
    frame.payload = payload;
    frame.payloadBytes = payloadBytes;
}

}  // namespace

void callShader(const RayShader& shader, RayFrame& frame, accel::Lanes lanes) {
    if (static_cast<size_t>(frame.root->stackStart - stackPosition()) > kMaxUsedStackBytes)
        return callOnNewStack(shader, frame, lanes);
    if (shader.payloadBytes > frame.payloadBytes) return callWithLargerPayload(shader, frame, lanes);
    shader.routine->entry<RayShaderFn>()(&frame, lanes);
}

void callShaders(VkShaderStageFlagBits stage, RayFrame& frame, accel::Lanes lanes) {
    const size_t offsetBytes = idOffsetBytes(stage);
    accel::Row<uint64_t> ids;
    accel::forEachLane(lanes, [&](uint32_t lane) {
        ids[lane] = frame.records[lane] ? loadUnaligned<uint64_t>(frame.records[lane] + offsetBytes) : 0;
    });
    while (lanes != 0) {
        const uint64_t id = ids[std::countr_zero(lanes)];
        accel::Lanes alike = 0;
        accel::forEachLane(lanes, [&](uint32_t lane) { alike |= (ids[lane] == id ? 1U : 0U) << lane; });
        lanes &= ~alike;
        if (id != 0) callShader(frame.root->pipeline->shader(id, stage), frame, alike);
    }
}

void workForShader(FunctionRef<void()> work) noexcept {
    if (hasDeferredFailure()) return;
    try {
        const NestedShaders nested;
        work();
    } catch (const Error& error) {
        logMessage(LogLevel::Error, "%s", error.what());
        deferFailure(error.result());
    } catch (...) {
        deferFailure(VK_ERROR_OUT_OF_HOST_MEMORY);
    }
}

void executeCallables(const RayFrame& caller, const accel::Row<uint32_t>& recordIndices, accel::Lanes lanes,
                      std::byte* payload, uint32_t payloadBytes) noexcept {
    workForShader([&] {
        RayFrame frame{.root = caller.root, .payload = payload, .payloadBytes = payloadBytes};
        accel::forEachLane(lanes, [&](uint32_t lane) {
            frame.records[lane] = findRecord(caller.root->launch.callable, recordIndices[lane]);
        });
        callShaders(VK_SHADER_STAGE_CALLABLE_BIT_KHR, frame, lanes);
    });
}

}  // namespace frisket
