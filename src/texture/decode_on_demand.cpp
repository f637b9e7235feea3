#include "texture/decode_on_demand.h"

#include "base/internal_error.h"
#include "jit/builder/function.h"
#include "jit/builder/ops.h"
#include "texture/decoded_copy.h"

namespace frisket {
namespace {

using namespace jit;

void decodeTexels(const ImageDescriptor* image, const int32_t* offsetsBytes, uint32_t count) noexcept {
    const VkFormat format = std::bit_cast<ImageKey>(image->key).format;
    try {
        DecodedCopy(*image->compressed.layout, image->compressed.memory, format)
            .decodeTexels(image->data, {offsetsBytes, count});
    } catch (const std::exception& error) {
        deferInternalError("cannot decode an image of format %s: %s", formatInfo(format).name, error.what());
    }
}

const HostFunction kDecodeTexels("decodeTexels", &decodeTexels);

}  // namespace

Mask isAnyLevelStale(const ImageCode& image, I32s level) {
    if (!formatInfo(image.key().format).isCompressed()) return false;
    if (!image.key().hasMipmaps) level = 0;
    const Pointer flags = image.wholeLevelFlags();
    if (level.isScalar()) return atomicLoad(kU32, flags + level * sizeof(uint32_t), MemoryOrder::Acquire) == 0;
    const I32s isWhole = permute(load(kI32.withLanes(LevelTables::kLevels), flags), level);
    fence(MemoryOrder::Acquire);
    return any(isWhole == 0);
}

void decodeOnDemand(const ImageCode& image, Mask isStale, std::span<const I32s> offsetsBytes) {
    const auto decode = [&] {
        uint32_t count = 0;
        for (const I32s& offsets : offsetsBytes) count += offsets.lanes();
        const Pointer list = allocateStack(count * sizeof(int32_t));
        size_t filledBytes = 0;
        for (const I32s& offsets : offsetsBytes) {
            store(list + filledBytes, offsets);
            filledBytes += offsets.type().sizeBytes();
        }
        call(kDecodeTexels, {image.descriptor(), list, U32s(count)});
    };
    ifThen(isStale, decode, Likelihood::Unlikely);
}

}  // namespace frisket
