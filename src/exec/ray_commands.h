// The commands that launch rays.
#pragma once

#include "routine/rays/ray_frame.h"

namespace frisket {

class Executor;

struct TraceRaysCommand {
    const RayPipeline* pipeline;
    RayLaunch launch;
    const std::byte* indirectSize = nullptr;  // A VkTraceRaysIndirectCommandKHR, which replaces the launch's.
    void run(Executor& executor) const;
};

struct IndirectTraceRaysCommand {
    const RayPipeline* pipeline;
    const std::byte* parameters;  // A VkTraceRaysIndirectCommand2KHR.
    void run(Executor& executor) const;
};

inline RecordTable recordTable(const VkStridedDeviceAddressRegionKHR& region) {
    return {reinterpret_cast<const std::byte*>(region.deviceAddress), region.stride, region.size};
}

}  // namespace frisket
