// The one physical device: the CPU.
#pragma once

#include "api/core/object.h"

namespace frisket::api {

class Instance;

class PhysicalDevice : public Object<PhysicalDevice, VkPhysicalDevice> {
public:
    explicit PhysicalDevice(Instance& instance) : instance_(instance) {}

    Instance& instance() const { return instance_; }

private:
    Instance& instance_;
};

}  // namespace frisket::api
