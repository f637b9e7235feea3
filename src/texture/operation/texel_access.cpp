#include "texture/operation/texel_access.h"

#include "jit/builder/ops.h"
#include "texture/decode_on_demand.h"
#include "texture/operation/texel_runs.h"
#include "texture/residency.h"

namespace frisket {
namespace {

using namespace jit;

struct TexelLocation {
    I32s offsetBytes;
    Mask exists;  // and the lane is active
};

I32s levelIndexOf(const TextureInstruction& instruction) {
    return instruction.has(Operand::Lod) ? instruction.integer(Operand::Lod) : I32s(0);
}

// Bounds are always checked. That costs little compared with the loads, and one routine then serves all pipelines.
TexelLocation locate(const ImageCode& image, const TextureInstruction& instruction) {
    const I32s levelIndex = levelIndexOf(instruction);
    const LevelCode level = image.level(levelIndex, instruction.lanes());
    TexelLocation location{level.offsetBytes, instruction.mask & (U32s(levelIndex) < image.levelCount())};
    if (image.key().hasMinLod) location.exists &= levelIndex >= truncateToInt(image.minLod());
    const auto step = [&](I32s index, I32s count, I32s pitchBytes) {
        location.offsetBytes += index * pitchBytes;
        location.exists &= U32s(index) < count;
    };
    const std::array<I32s, 3> pitchBytes = {image.storedFormat().blockBytes, level.rowPitchBytes,
                                            level.layerPitchBytes};
    for (unsigned axis = 0; axis < image.dimensions(); ++axis) {
        const I32s index = instruction.integer(Operand::Coordinate, axis) + instruction.integer(Operand::Offset, axis);
        step(index, level.size[axis], pitchBytes[axis]);
    }
    if (instruction.has(Operand::Layer))
        step(instruction.integer(Operand::Layer), image.layerCount(), level.layerPitchBytes);
    if (instruction.has(Operand::Sample))
        step(instruction.integer(Operand::Sample), uint32_t{image.key().samples}, image.samplePitchBytes());
    return location;
}

}  // namespace

Color emitFetch(const ImageCode& image, const TextureInstruction& instruction) {
    const TexelLocation location = locate(image, instruction);
    if (instruction.asksResidency) {
        const Mask isUnbound = location.exists & !residentLanes(image, location.offsetBytes, location.exists);
        return {maskToInteger(isUnbound, kU32), U32s(0), U32s(0), U32s(0)};
    }
    decodeOnDemand(image, isAnyLevelStale(image, min(U32s(levelIndexOf(instruction)), image.levelCount() - 1)),
                   std::array{I32s(select(location.exists, location.offsetBytes, 0))});
    return image.swizzle(image.decode(loadTexels(image, location.offsetBytes, location.exists)));
}

void emitWrite(const ImageCode& image, const TextureInstruction& instruction) {
    const FormatInfo& format = image.storedFormat();
    Color color;
    for (unsigned channel = 0; channel < 4; ++channel) {
        color[channel] = bitcast(instruction.integer(Operand::Texel, channel), format.isInteger() ? kI32 : kF32);
    }
    const TexelWords words = packTexel(format, color);
    const TexelLocation location = locate(image, instruction);
    const Mask isStored = residentLanes(image, location.offsetBytes, location.exists);
    storeTexels(image, location.offsetBytes, words, isStored);
    markWritten(image, location.offsetBytes, isStored);
    image.noteWritten();
}

Color emitTexelAddress(const ImageCode& image, const TextureInstruction& instruction) {
    const TexelLocation location = locate(image, instruction);
    const U64s address = bitcast(image.data() + location.offsetBytes, kU64);
    const Mask exists = residentLanes(image, location.offsetBytes, location.exists);
    // The atomic that follows sees only an address, so its texel is marked before it is written, unlike a store's.
    markWritten(image, location.offsetBytes, exists);
    // Of the formats with atomics, only those of 64 bits can view the blocks of a compressed image.
    if (image.storedFormat().blockBytes == sizeof(uint64_t)) image.noteWritten();
    return {convert(address, kU32), convert(address >> 32, kU32), convert(exists, kU32), Value()};
}

}  // namespace frisket
