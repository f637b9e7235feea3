#include "base/hash.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <cinttypes>
#include <cstring>

#include "base/error.h"

namespace frisket {

std::string Hash128::hex() const { return formatText("%016" PRIx64 "%016" PRIx64, high, low); }

Hash128 hashBytes(const void* data, size_t sizeBytes) {
    const XXH128_hash_t hash = XXH3_128bits(data, sizeBytes);
    return {hash.low64, hash.high64};
}

Hasher& Hasher::addBytes(const void* data, size_t sizeBytes) {
    if (sizeBytes > sizeof pending_ - sizeof(Hash128)) return add(hashBytes(data, sizeBytes));
    if (sizeBytes > sizeof pending_ - pendingBytes_) {
        const Hash128 soFar = finish();
        pendingBytes_ = 0;
        add(soFar);
    }
    if (sizeBytes) std::memcpy(pending_ + pendingBytes_, data, sizeBytes);
    pendingBytes_ += sizeBytes;
    return *this;
}

}  // namespace frisket
