#include "shader/spirv/specialization.h"

#include <algorithm>
#include <cstring>
#include <set>

#include "base/error.h"
#include "shader/spirv/words.h"

namespace frisket {
namespace {

// This runs for every pipeline, even when its code is cached, so it skims the words and does not parse them.
std::set<uint32_t> declaredSpecIds(std::span<const uint32_t> spirv) {
    constexpr uint32_t kDecorateWithOneLiteral = 4 << spv::WordCountShift | spv::OpDecorate;
    std::set<uint32_t> specIds;
    for (std::span rest = spirv.subspan(std::min(kSpirvHeaderWords, spirv.size())); !rest.empty();) {
        const size_t wordCount = rest[0] >> spv::WordCountShift;
        if (wordCount == 0 || wordCount > rest.size() || (rest[0] & spv::OpCodeMask) == spv::OpFunction) break;
        if (rest[0] == kDecorateWithOneLiteral && rest[2] == spv::DecorationSpecId) specIds.insert(rest[3]);
        rest = rest.subspan(wordCount);
    }
    return specIds;
}

}  // namespace

Specialization specializationOf(std::span<const uint32_t> spirv, const VkSpecializationInfo* info) {
    Specialization specialization;
    if (info == nullptr || info->mapEntryCount == 0) return specialization;
    const std::set<uint32_t> declared = declaredSpecIds(spirv);
    for (const VkSpecializationMapEntry& entry : std::span(info->pMapEntries, info->mapEntryCount)) {
        if (!declared.contains(entry.constantID) || entry.size == 0) continue;
        if (entry.offset > info->dataSize || entry.size > info->dataSize - entry.offset) {
            rejectShader(formatText("specialisation constant %u lies outside its data", entry.constantID));
        }
        uint64_t bits = 0;
        std::memcpy(&bits, static_cast<const char*>(info->pData) + entry.offset, std::min(entry.size, sizeof bits));
        specialization.emplace(entry.constantID, bits);
    }
    return specialization;
}

Hash128 hashOf(const Specialization& specialization) {
    Hasher hasher;
    for (const auto& [specId, bits] : specialization) hasher.add(specId).add(bits);
    return hasher.finish();
}

}  // namespace frisket
