// The one table in which shaders find texture routines while they run.
#pragma once

#include "jit/routine.h"
#include "texture/descriptor.h"

#include <array>
#include <atomic>
#include <bit>
#include <memory>

namespace frisket {

// A routine serves one kind of view, sampler and instruction. The three may meet only while the shader runs.
struct TextureRoutineKey {
    uint64_t image = 0;                  // an ImageKey
    uint64_t instructionAndSampler = 0;  // the key of the instruction, below a SamplerKey

    bool operator==(const TextureRoutineKey&) const = default;
};

// `vectors` holds the instruction's operands, and takes its results.
using TextureFn = void(const ImageDescriptor* image, const SamplerDescriptor* sampler, std::byte* vectors,
                       uint32_t maskBits);

// A hash table that is read without a lock, because a slot never changes once it is filled. Nothing is removed either:
// when the table is full, an empty *generation* takes its place, to which the routines that are still in use come back
// from the code cache. A child of fork() starts with an empty one.
class TextureRoutineTable {
    struct Generation;

public:
    static constexpr size_t kMaxRoutines = 4096;

    // Keeps alive the present generation and all later ones. One must be held, by any thread, from before a search
    // until the routine that it found has returned.
    class Pin {
    public:
        Pin();

    private:
        std::shared_ptr<const Generation> generation_;
    };

    // Null if the table has no such routine.
    static TextureFn* find(const TextureRoutineKey& key) {
        const Slots* slots = presentSlots_.load(std::memory_order_acquire);
        if (slots == nullptr) return nullptr;
        for (size_t index = firstSlotOf(key);; index = (index + 1) % kSlotCount) {
            const Slot& slot = (*slots)[index];
            TextureFn* const entry = slot.entry.load(std::memory_order_acquire);
            if (entry == nullptr || slot.key == key) return entry;
        }
    }

    // `code` owns `entry`, unless that is a function of the driver. If the key has a routine already, that one stays.
    static void add(const TextureRoutineKey& key, TextureFn* entry, jit::RoutinePtr code);

    // For a driver that is being unloaded.
    static void clear();

private:
    // At least half of the slots stay empty, so that a search soon comes to an end.
    static constexpr size_t kSlotCount = 2 * kMaxRoutines;

    struct Slot {
        TextureRoutineKey key;
        std::atomic<TextureFn*> entry = nullptr;  // stored after the key; null in an empty slot
    };
    using Slots = std::array<Slot, kSlotCount>;
    struct State;

    // The top bits of a product with a large odd number depend on all bits of the key.
    static size_t firstSlotOf(const TextureRoutineKey& key) {
        const uint64_t mixed = key.image * 0x9e3779b97f4a7c15 + key.instructionAndSampler * 0xd6e8feb86659fd93;
        return mixed >> (64 - std::countr_zero(kSlotCount));
    }

    static inline constinit std::atomic<const Slots*> presentSlots_ = nullptr;
};

}  // namespace frisket
