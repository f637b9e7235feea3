// Private data: numbers that an application or a layer attaches to objects.
#include <algorithm>
#include <atomic>

#include "api/device/device.h"
#include "api/entry_points.h"

namespace frisket::api {
namespace {

// Objects know a slot by a number that is never used again, so a new slot cannot inherit a destroyed one's values.
class PrivateDataSlot : public Object<PrivateDataSlot, VkPrivateDataSlot> {
public:
    uint64_t get(const ObjectBase& object) const {
        const ObjectBase::PrivateDatum* datum = find(object);
        return datum ? datum->value : 0;
    }

    void set(ObjectBase& object, uint64_t value) const {
        if (ObjectBase::PrivateDatum* datum = find(object)) {
            datum->value = value;
            return;
        }
        if (!object.privateData) object.privateData = std::make_unique<std::vector<ObjectBase::PrivateDatum>>();
        object.privateData->push_back({id_, value});
    }

private:
    ObjectBase::PrivateDatum* find(const ObjectBase& object) const {
        if (!object.privateData) return nullptr;
        const auto found = std::ranges::find(*object.privateData, id_, &ObjectBase::PrivateDatum::slotId);
        return found != object.privateData->end() ? &*found : nullptr;
    }

    static inline std::atomic<uint64_t> nextId = 0;
    uint64_t id_ = nextId++;
};

ObjectBase& objectOf(uint64_t handle) { return *reinterpret_cast<ObjectBase*>(handle); }

}  // namespace

VkResult createPrivateDataSlot(VkDevice device, const VkPrivateDataSlotCreateInfo*,
                               const VkAllocationCallbacks* allocator, VkPrivateDataSlot* slot) {
    return create<PrivateDataSlot>(device, allocator, slot);
}

void destroyPrivateDataSlot(VkDevice device, VkPrivateDataSlot slot, const VkAllocationCallbacks* allocator) {
    destroy<PrivateDataSlot>(device, slot, allocator);
}

VkResult setPrivateData(VkDevice device, VkObjectType, uint64_t object, VkPrivateDataSlot slot, uint64_t value) {
    const std::lock_guard lock(deviceOf(device).privateDataMutex());
    PrivateDataSlot::from(slot)->set(objectOf(object), value);
    return VK_SUCCESS;
}

void getPrivateData(VkDevice device, VkObjectType, uint64_t object, VkPrivateDataSlot slot, uint64_t* value) {
    const std::lock_guard lock(deviceOf(device).privateDataMutex());
    *value = PrivateDataSlot::from(slot)->get(objectOf(object));
}

}  // namespace frisket::api
