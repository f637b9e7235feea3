#include "texture/operation/texture_routine_table.h"

#include "base/fork.h"

#include <mutex>
#include <utility>
#include <vector>

namespace frisket {

struct TextureRoutineTable::Generation {
    std::unique_ptr<Slots> slots;           // null until the first routine is added
    std::vector<jit::RoutinePtr> routines;  // one for each filled slot
    std::shared_ptr<Generation> next;       // so that a Pin covers the generations that begin while it is held
};

struct TextureRoutineTable::State {
    State() { presentSlots_ = nullptr; }

    // Call it with the mutex locked.
    const std::shared_ptr<Generation>& present() {
        if (!latest) latest = std::make_shared<Generation>();
        return latest;
    }

    std::mutex mutex;
    std::shared_ptr<Generation> latest;
};

TextureRoutineTable::Pin::Pin() {
    State& state = PerProcess<State>::get();
    const std::lock_guard lock(state.mutex);
    generation_ = state.present();
}

void TextureRoutineTable::add(const TextureRoutineKey& key, TextureFn* entry, jit::RoutinePtr code) {
    State& state = PerProcess<State>::get();
    const std::lock_guard lock(state.mutex);
    if (find(key) != nullptr) return;
    if (state.present()->routines.size() == kMaxRoutines) {
        const auto next = std::make_shared<Generation>();
        presentSlots_ = nullptr;
        state.latest->next = next;
        state.latest = next;
    }
    Generation& generation = *state.latest;
    if (!generation.slots) generation.slots = std::make_unique<Slots>();
    generation.routines.push_back(std::move(code));

    Slots& slots = *generation.slots;
    size_t index = firstSlotOf(key);
    while (slots[index].entry != nullptr) index = (index + 1) % kSlotCount;
    slots[index].key = key;
    slots[index].entry = entry;
    presentSlots_ = &slots;
}

void TextureRoutineTable::clear() {
    State& state = PerProcess<State>::get();
    const std::lock_guard lock(state.mutex);
    presentSlots_ = nullptr;
    state.latest = nullptr;
}

}  // namespace frisket
