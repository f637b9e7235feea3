// Recorded commands: small typed records, chained through an arena.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "base/arena.h"

namespace frisket {

class Executor;

// A command is any plain struct with a member `void run(Executor&) const`. It holds addresses and values, worked out
// while recording, and never a Vulkan object.
class CommandList {
public:
    CommandList() = default;
    CommandList(const CommandList&) = delete;
    CommandList& operator=(const CommandList&) = delete;

    template <typename Command>
    void add(const Command& command) {
        auto* record = arena_.make<Record<Command>>(Link{&Record<Command>::run, nullptr}, command);
        *tail_ = record;
        tail_ = &record->next;
    }

    // A copy that lasts as long as the commands, for them to point at.
    template <typename T>
    T* keep(const T& value) {
        return keepAll(std::span(&value, 1)).data();
    }

    template <typename T>
    std::span<T> keepAll(std::span<const T> values) {
        return arena_.copy(values.data(), values.size());
    }

    // Uninitialised room that lasts as long.
    std::span<std::byte> reserve(size_t sizeBytes) {
        return {static_cast<std::byte*>(arena_.allocate(sizeBytes)), sizeBytes};
    }

    // A lasting copy of an object that has a destructor.
    template <typename T>
    const T* own(T&& value) {
        return static_cast<const T*>(owned_.emplace_back(std::make_shared<T>(std::forward<T>(value))).get());
    }

    void run(Executor& executor) const {
        for (const Link* link = first_; link; link = link->next) link->invoke(*link, executor);
    }

    // Forgets the commands, and keeps their memory for the next ones.
    void clear() {
        owned_.clear();
        arena_.reset();
        first_ = nullptr;
        tail_ = &first_;
    }

    void clearAndFreeMemory() {
        clear();
        arena_.release();
    }

private:
    struct Link {
        void (*invoke)(const Link&, Executor&);
        const Link* next;
    };

    template <typename Command>
    struct Record : Link {
        Command command;

        static void run(const Link& link, Executor& executor) {
            static_cast<const Record&>(link).command.run(executor);
        }
    };

    Arena arena_;
    std::vector<std::shared_ptr<const void>> owned_;
    const Link* first_ = nullptr;
    const Link** tail_ = &first_;
};

struct ExecuteSecondaryCommand {
    const CommandList* commands;
    void run(Executor& executor) const;
};

}  // namespace frisket
