// The last few values that were made, for work that keeps coming back to the same few keys.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

namespace frisket {

template <typename Key, typename Value>
class RecentItems {
public:
    // Null if it is not among them.
    const Value* find(const Key& key) const {
        for (size_t i = 0; i < std::min(addedCount_, kCapacity); ++i) {
            if (items_[i].key == key) return items_[i].value;
        }
        return nullptr;
    }

    // It takes the place of the oldest.
    void add(const Key& key, const Value* value) { items_[addedCount_++ % kCapacity] = {key, value}; }
    void clear() { addedCount_ = 0; }

private:
    static constexpr size_t kCapacity = 8;

    struct Item {
        Key key;
        const Value* value;
    };

    std::array<Item, kCapacity> items_{};
    size_t addedCount_ = 0;
};

}  // namespace frisket
