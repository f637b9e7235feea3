// Fences, semaphores and events.
#pragma once

#include "api/core/object.h"
#include "api/device/payloads.h"
#include "exec/sync.h"

namespace frisket::api {

// A fence is a counter too: one while it is signalled, otherwise zero.
class Fence : public Object<Fence, VkFence> {
public:
    Fence(Device& device, const VkFenceCreateInfo& info);

    SemaphoreState& state() { return payloads_.state(); }
    bool isSignalled() { return state().hasReached(1); }
    void reset();
    Payloads& payloads() { return payloads_; }

private:
    Payloads payloads_;
};

class Semaphore : public Object<Semaphore, VkSemaphore> {
public:
    Semaphore(Device& device, const VkSemaphoreCreateInfo& info);

    SemaphoreState& state() { return payloads_.state(); }
    // For a submission. A wait takes a temporary payload away with it.
    SemaphoreValue signalOf(uint64_t value) { return {&state(), value}; }
    SemaphoreValue waitFor(uint64_t value) { return {&state(), value, payloads_.takeTemporary()}; }
    Payloads& payloads() { return payloads_; }

private:
    Payloads payloads_;
};

class Event : public Object<Event, VkEvent> {
public:
    Flag& state() { return state_; }

private:
    Flag state_;
};

}  // namespace frisket::api
