// VK_KHR_deferred_host_operations. A command that may be deferred does its work at once, and says so by returning
// VK_OPERATION_NOT_DEFERRED_KHR. An operation is therefore always complete.
#include "api/core/object.h"
#include "api/entry_points.h"

namespace frisket::api {
namespace {

class DeferredOperation : public Object<DeferredOperation, VkDeferredOperationKHR> {};

}  // namespace

VkResult createDeferredOperationKHR(VkDevice device, const VkAllocationCallbacks* allocator,
                                    VkDeferredOperationKHR* operation) {
    return create<DeferredOperation>(device, allocator, operation);
}

void destroyDeferredOperationKHR(VkDevice device, VkDeferredOperationKHR operation,
                                 const VkAllocationCallbacks* allocator) {
    destroy<DeferredOperation>(device, operation, allocator);
}

uint32_t getDeferredOperationMaxConcurrencyKHR(VkDevice, VkDeferredOperationKHR) { return 0; }
VkResult getDeferredOperationResultKHR(VkDevice, VkDeferredOperationKHR) { return VK_SUCCESS; }
VkResult deferredOperationJoinKHR(VkDevice, VkDeferredOperationKHR) { return VK_SUCCESS; }

}  // namespace frisket::api
