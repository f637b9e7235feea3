// 128-bit hashes, wide enough to stand for what was hashed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace frisket {

struct Hash128 {
    uint64_t low = 0;
    uint64_t high = 0;

    bool operator==(const Hash128&) const = default;
    std::string hex() const;
};

Hash128 hashBytes(const void* data, size_t sizeBytes);

// Padding holds garbage, so a struct that has any (or has floats) is added field by field.
template <typename T>
concept HashableAsBytes = std::has_unique_object_representations_v<T> || std::is_floating_point_v<T>;

// Hasher().add("blend").add(key).finish()
class Hasher {
public:
    Hasher& addBytes(const void* data, size_t sizeBytes);

    Hasher& add(std::string_view text) { return add(text.size()).addBytes(text.data(), text.size()); }

    template <HashableAsBytes T>
        requires(!std::is_pointer_v<T> && !std::is_same_v<T, std::string_view>)
    Hasher& add(const T& value) {
        return addBytes(&value, sizeof value);
    }

    template <HashableAsBytes T>
    Hasher& add(std::span<T> values) {
        return add(values.size()).addBytes(values.data(), values.size_bytes());
    }

    template <HashableAsBytes T>
    Hasher& add(const std::vector<T>& values) {
        return add(std::span(values));
    }

    Hash128 finish() const { return hashBytes(pending_, pendingBytes_); }

private:
    // When full, the buffer is replaced by its own hash. Most keys fit, and are hashed in one step.
    unsigned char pending_[240];
    size_t pendingBytes_ = 0;
};

}  // namespace frisket

template <>
struct std::hash<frisket::Hash128> {
    size_t operator()(const frisket::Hash128& hash) const noexcept { return hash.low; }
};
