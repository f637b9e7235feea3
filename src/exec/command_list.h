// Recorded commands: small typed records, one after another in pages of an arena. The small things that records point
// at fill the same pages from the other end.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <type_traits>
#include <vector>

#include "base/arena.h"
#include "base/short_copy.h"

namespace frisket {

class Executor;

// A command is any plain struct with a member `void run(Executor&) const`. It holds addresses and values, worked out
// while recording, and never a Vulkan object.
class CommandList {
public:
    CommandList() { clear(); }
    CommandList(const CommandList&) = delete;
    CommandList& operator=(const CommandList&) = delete;

    // Inline, so that the command is built in its place.
    template <typename Command>
    [[gnu::always_inline]] void add(const Command& command) {
        using Stored = Record<Command>;
        static_assert(std::is_trivially_destructible_v<Command> && alignof(Stored) == alignof(Header));
        static_assert(sizeof(Stored) + sizeof(Jump) <= kPageBytes);
        std::byte* const place = end_;
        if (sizeof(Stored) + sizeof(Jump) > static_cast<size_t>(pageEnd_ - place)) return addOnNextPage(command);
        end_ = place + sizeof(Stored);
        new (place) Stored{{&Stored::run}, command};
    }

    // A copy that lasts as long as the commands, for them to point at.
    template <typename T>
    T* keep(const T& value) {
        return keepAll(std::span(&value, 1)).data();
    }

    template <typename T>
    std::span<T> keepAll(std::span<const T> values) {
        static_assert(std::is_trivially_copyable_v<T>);
        auto* bytes = static_cast<std::byte*>(allocate(values.size_bytes(), alignof(T)));
        copyJustWritten(bytes, std::as_bytes(values).data(), values.size_bytes());
        return {reinterpret_cast<T*>(bytes), values.size()};
    }

    std::span<std::byte> keepBytes(const void* data, size_t sizeBytes) {
        return keepAll(std::span(static_cast<const std::byte*>(data), sizeBytes));
    }

    // Uninitialised room that lasts as long.
    std::span<std::byte> reserve(size_t sizeBytes) {
        return {static_cast<std::byte*>(allocate(sizeBytes, alignof(std::max_align_t))), sizeBytes};
    }

    // A lasting copy of an object that has a destructor.
    template <typename T>
    const T* own(T&& value) {
        return static_cast<const T*>(owned_.emplace_back(std::make_shared<T>(std::forward<T>(value))).get());
    }

    void run(Executor& executor) const;

    // Forgets the commands, and keeps their memory for the next ones.
    void clear() {
        owned_.clear();
        arena_.reset();
        end_ = firstPage_.data();
        pageEnd_ = end_ + firstPage_.size();
    }

    void clearAndFreeMemory() {
        clear();
        arena_.release();
    }

private:
    // Touching fresh memory is most of the time that recording takes, so a record has no pointer to the next.
    struct Header {
        // Runs the record, and returns where the next one is.
        const std::byte* (*invoke)(const Header&, Executor&);
    };

    template <typename Command>
    struct Record : Header {
        Command command;

        static const std::byte* run(const Header& header, Executor& executor) {
            static_cast<const Record&>(header).command.run(executor);
            return reinterpret_cast<const std::byte*>(&header) + sizeof(Record);
        }
    };

    // Ends each page but the last.
    struct Jump : Header {
        const std::byte* nextPage;
    };

    static constexpr size_t kPageBytes = 2048;
    static constexpr size_t kMaxBytesInPage = kPageBytes / 8;

    [[gnu::always_inline]] void* allocate(size_t sizeBytes, size_t alignment) {
        if (sizeBytes > kMaxBytesInPage || alignment > kMaxBytesInPage) return arena_.allocate(sizeBytes, alignment);
        if (sizeBytes + alignment + sizeof(Jump) > static_cast<size_t>(pageEnd_ - end_)) turnPage();
        pageEnd_ -= sizeBytes;
        pageEnd_ -= reinterpret_cast<uintptr_t>(pageEnd_) % alignment;
        return pageEnd_;
    }

    // Nothing follows this call, so the usual path through `add` has no registers to save.
    template <typename Command>
    [[gnu::noinline, gnu::cold]] void addOnNextPage(Command command) {
        turnPage();
        new (end_) Record<Command>{{&Record<Command>::run}, command};
        end_ += sizeof(Record<Command>);
    }

    void turnPage();

    std::byte* end_;      // of the last record
    std::byte* pageEnd_;  // of the room that is left for records
    Arena arena_;
    std::vector<std::shared_ptr<const void>> owned_;
    // Many command buffers hold a few commands, and need no other memory.
    alignas(Header) std::array<std::byte, 768> firstPage_;
};

struct ExecuteSecondaryCommand {
    const CommandList* commands;
    void run(Executor& executor) const;
};

}  // namespace frisket
