// Fences, semaphores and events.
#pragma once

#include "api/object.h"
#include "exec/sync.h"

namespace frisket::api {

class Fence : public Object<Fence, VkFence> {
public:
    explicit Fence(bool isSignalled) : state_(isSignalled) {}

    Flag& state() { return state_; }

private:
    Flag state_;
};

class Semaphore : public Object<Semaphore, VkSemaphore> {
public:
    Semaphore(bool isTimeline, uint64_t value) : state_(isTimeline, value) {}

    SemaphoreState& state() { return state_; }

private:
    SemaphoreState state_;
};

class Event : public Object<Event, VkEvent> {
public:
    Flag& state() { return state_; }

private:
    Flag state_;
};

}  // namespace frisket::api
