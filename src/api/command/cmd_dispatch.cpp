// Dispatches of compute shaders.
#include "api/command/command_buffer.h"
#include "api/entry_points.h"
#include "api/resource/buffer.h"
#include "exec/device_address.h"
#include "exec/dispatch_commands.h"

namespace frisket::api {
namespace {

template <typename Command, typename Size>
void addDispatch(VkCommandBuffer buffer, const Size& size) {
    CommandBuffer::Bindings& bindings = CommandBuffer::from(buffer)->bindings();
    if (!bindings.computeRoutine) fail(VK_ERROR_UNKNOWN, "a dispatch was recorded with no compute pipeline bound");
    commandsOf(buffer).add(Command{bindings.computeRoutine, size});
}

}  // namespace

void cmdDispatchBase(VkCommandBuffer buffer, uint32_t baseX, uint32_t baseY, uint32_t baseZ, uint32_t countX,
                     uint32_t countY, uint32_t countZ) {
    addDispatch<DispatchCommand>(buffer, Dispatch{{baseX, baseY, baseZ}, {countX, countY, countZ}});
}

void cmdDispatch(VkCommandBuffer buffer, uint32_t countX, uint32_t countY, uint32_t countZ) {
    cmdDispatchBase(buffer, 0, 0, 0, countX, countY, countZ);
}

void cmdDispatchIndirect(VkCommandBuffer buffer, VkBuffer parameters, VkDeviceSize offsetBytes) {
    addDispatch<IndirectDispatchCommand>(buffer, Buffer::from(parameters)->data(offsetBytes));
}

void cmdDispatchIndirect2KHR(VkCommandBuffer buffer, const VkDispatchIndirect2InfoKHR* info) {
    addDispatch<IndirectDispatchCommand>(buffer, bytesAt(info->addressRange.address));
}

}  // namespace frisket::api
