// Where buffers and images lie: in ordinary memory, or between pages that fault.
#pragma once

#include "support/gpu.h"

namespace frisket::test {

enum class GuardSide { Before, After };

// While one lives, each new resource gets pages of its own, imported from the middle of a range that faults as far as a
// 32-bit offset reaches. It touches that range on one side, provided that its size is a multiple of its alignment. What
// it leaves of its pages holds canaries, which fail the test if they have changed when it is freed.
class GuardPages {
public:
    explicit GuardPages(GuardSide side);
    GuardPages(const GuardPages&) = delete;
    ~GuardPages();
};

struct Placement {
    Owned<VkDeviceMemory> memory;
    VkDeviceSize offsetBytes = 0;
};

// What a resource must be created for, before it is placed.
VkExternalMemoryHandleTypeFlags placementHandleTypes();

Placement placeResource(const VkMemoryRequirements& requirements);

}  // namespace frisket::test
