#include "shader/reflection_bytes.h"

#include <cstring>

namespace frisket {
namespace {

// The binding names every member, so this stops compiling when one is added.
template <typename Visit>
void forEachMember(auto& reflection, Visit visit) {
    auto& [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u] = reflection;
    [&](auto&... members) { (visit(members), ...); }(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u);
}

template <typename T>
constexpr bool kIsList = !std::is_trivially_copyable_v<std::remove_cvref_t<T>>;

}  // namespace

std::vector<std::byte> serialize(const Reflection& reflection) {
    std::vector<std::byte> bytes;
    const auto write = [&](const auto* items, size_t count) {
        const std::span raw = std::as_bytes(std::span(items, count));
        bytes.insert(bytes.end(), raw.begin(), raw.end());
    };
    forEachMember(reflection, [&](const auto& member) {
        if constexpr (kIsList<decltype(member)>) {
            const size_t count = member.size();
            write(&count, 1);
            write(member.data(), count);
        } else {
            write(&member, 1);
        }
    });
    return bytes;
}

bool deserialize(std::span<const std::byte> bytes, Reflection& reflection) {
    bool fits = true;
    const auto read = [&](auto* items, size_t count) {
        const size_t sizeBytes = count * sizeof *items;
        fits = fits && sizeBytes <= bytes.size();
        if (!fits || count == 0) return;
        std::memcpy(items, bytes.data(), sizeBytes);
        bytes = bytes.subspan(sizeBytes);
    };
    forEachMember(reflection, [&](auto& member) {
        if constexpr (kIsList<decltype(member)>) {
            size_t count = 0;
            read(&count, 1);
            member.resize(std::min(count, bytes.size()));
            read(member.data(), member.size());
        } else {
            read(&member, 1);
        }
    });
    return fits && bytes.empty();
}

}  // namespace frisket
