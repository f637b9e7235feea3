// A libFuzzer target for all that a cache gives back: routine images, files on disk, VkPipelineCache data, reflections.
//
// The first byte chooses the reader. Checksums and the marks of the build are repaired, so that the input gets behind
// them. The machine code in an entry is neither linked nor run: only the checksum vouches for it.
#include <algorithm>
#include <cstring>

#include "api/entry_points.h"
#include "api/pipeline/pipeline_cache.h"
#include "base/disk_cache.h"
#include "base/settings.h"
#include "fuzz/rule.h"
#include "jit/cache/routine_image.h"
#include "routine/fragment_key.h"
#include "shader/program/reflection_bytes.h"

namespace frisket {
namespace {

using Bytes = std::vector<std::byte>;
using jit::RoutineImage;

// An image begins with the checksum of the rest, and then the compatibility hash.
void seal(std::span<std::byte> image) {
    if (image.size() < 2 * sizeof(Hash128)) return;
    const std::span rest = image.subspan(sizeof(Hash128));
    const Hash128 compatibility = RoutineImage::compatibility();
    std::memcpy(rest.data(), &compatibility, sizeof compatibility);
    const Hash128 checksum = hashBytes(rest.data(), rest.size());
    std::memcpy(image.data(), &checksum, sizeof checksum);
}

void testImage(Bytes bytes) {
    seal(bytes);
    if (const std::optional<RoutineImage> image = RoutineImage::parse(bytes)) {
        demand(image->serialize() == bytes, "an image is written as it was read");
        bytes[hashBytes(bytes.data(), bytes.size()).low % bytes.size()] ^= std::byte{1};
        demand(!RoutineImage::parse(bytes), "an image with a wrong bit is refused");
    }
}

// The bytes stand in the file of the key 0, whatever key they hold themselves.
void testFile(Bytes bytes) {
    demand(!settings().cacheDirectory.empty(), "FRISKET_CACHE_DIR names a folder for the fuzzer");
    seal(bytes);
    const Hash128 key;
    const DiskCache folder(settings().cacheDirectory, settings().cacheSizeBytes);
    folder.write(Hasher().add(RoutineImage::compatibility()).add(key).finish(), bytes);
    const std::optional<RoutineImage> image = RoutineImage::parse(bytes);
    const std::optional<Bytes> found = jit::findOnDisk(key);
    demand(found.has_value() == (image && image->key == key), "a file is found if it is sound and has the key");
    demand(!found || *found == image->bytes, "a file gives what it holds");
}

api::PipelineCache cacheOf(const Bytes& data) {
    return api::PipelineCache({.initialDataSize = data.size(), .pInitialData = data.data()});
}

Bytes dataOf(api::PipelineCache cache, size_t maxBytes = SIZE_MAX) {
    size_t sizeBytes = 0;
    api::getPipelineCacheData(VK_NULL_HANDLE, cache.handle(), &sizeBytes, nullptr);
    Bytes data(std::min(sizeBytes, maxBytes));
    sizeBytes = data.size();
    api::getPipelineCacheData(VK_NULL_HANDLE, cache.handle(), &sizeBytes, data.data());
    data.resize(sizeBytes);
    return data;
}

// Records are a length and an image each.
void testPipelineCache(Bytes records) {
    for (std::span rest(records); rest.size() >= sizeof(uint64_t);) {
        uint64_t lengthBytes = 0;
        std::memcpy(&lengthBytes, rest.data(), sizeof lengthBytes);
        rest = rest.subspan(sizeof lengthBytes);
        const std::span image = rest.first(std::min<size_t>(lengthBytes, rest.size()));
        seal(image);
        rest = rest.subspan(image.size());
    }
    static const Bytes kHeader = dataOf(cacheOf({}));
    demand(cacheOf(records).routines().empty() || std::ranges::equal(kHeader, std::span(records).first(kHeader.size())),
           "data without the header is ignored");
    Bytes data = kHeader;
    data.insert(data.end(), records.begin(), records.end());
    const api::PipelineCache cache = cacheOf(data);
    const Bytes written = dataOf(cacheOf(data));
    demand(dataOf(cacheOf(written)) == written, "what a cache writes, it reads");
    const Bytes part = dataOf(cacheOf(written), written.size() / 2 + kHeader.size());
    demand(dataOf(cacheOf(part)) == part, "incomplete data is valid data");
}

void testReflection(const Bytes& bytes) {
    Reflection reflection;
    if (!deserialize(bytes, reflection)) return;
    demand(serialize(reflection) == bytes, "a reflection is written as it was read");
    // What creating a pipeline asks of it before any routine is looked up.
    TargetFormats targets;
    targets.colors.fill(VK_FORMAT_R8G8B8A8_UNORM);
    const GraphicsState values{.multisample = {.rasterizationSamples = 4}};
    const StateSnapshot state = StateSnapshot::of(values);
    const std::vector<AttachmentInput> inputs = attachmentInputs(reflection.inputAttachmentMask, state, targets);
    fragmentTraits(reflection, separateKey({.samples = 4}, reflection), inputs);
    varyingLayout(reflection);
    for (const InterfaceSlot& slot : reflection.inputs) {
        demand(slot.name().index < 2 * 4 * kMaxInterfaceLocations && slot.component < 4, "an input has a place");
    }
    for (const CapturedWord& word : reflection.captures) {
        demand(word.stream < kMaxVertexStreams && word.buffer < kMaxFeedbackBuffers, "a capture has a place");
    }
    demand(std::ranges::count(reflection.workgroupSize, 0U) == 0, "a workgroup is not empty");
}

}  // namespace
}  // namespace frisket

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer names it.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    if (size == 0) return 0;
    const std::span rest = std::as_bytes(std::span(data, size)).subspan(1);
    const frisket::Bytes bytes(rest.begin(), rest.end());
    switch (data[0] % 4) {
        case 0: frisket::testImage(bytes); break;
        case 1: frisket::testFile(bytes); break;
        case 2: frisket::testPipelineCache(bytes); break;
        default: frisket::testReflection(bytes);
    }
    return 0;
}
