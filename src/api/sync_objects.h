// Fences, semaphores and events.
#pragma once

#include <optional>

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
    Semaphore(Device& device, const VkSemaphoreCreateInfo& info);

    SemaphoreState& state();
    // For a submission. A wait takes a temporary payload away with it.
    SemaphoreValue signalOf(uint64_t value) { return {&state(), value}; }
    SemaphoreValue waitFor(uint64_t value);

    int exportFile() const;
    void importFile(int file, bool isTemporary);

private:
    struct SharedPayload;

    SharedPayload* sharedPayload() const { return (temporary_ ? temporary_ : permanent_).get(); }

    bool isTimeline_ = false;
    std::optional<SemaphoreState> private_;
    // Each of these, if there is one, hides those above it.
    std::shared_ptr<SharedPayload> permanent_;
    std::shared_ptr<SharedPayload> temporary_;
};

class Event : public Object<Event, VkEvent> {
public:
    Flag& state() { return state_; }

private:
    Flag state_;
};

}  // namespace frisket::api
