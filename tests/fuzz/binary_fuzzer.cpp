// A libFuzzer target for the binaries of shader objects, from their bytes to quick code, which is never run.
//
// The UUID and the checksum are repaired, so that the input gets behind them. An input that is SPIR-V stands for its
// binary, which is how shaders serve as seeds.
#include <algorithm>
#include <cstring>
#include <random>

#include "api/pipeline/shader_binary.h"
#include "base/error.h"
#include "base/float_mode.h"
#include "base/unaligned.h"
#include "fuzz/any_stage.h"
#include "fuzz/rule.h"
#include "jit/routine_recorder.h"
#include "shader/spirv/instruction.h"

namespace frisket {
namespace {

using Bytes = std::vector<std::byte>;

// With some constants, and for every other shader with its bindings in a heap.
Bytes asBinary(std::span<const std::byte> input) try {
    if (input.size() < sizeof(uint32_t) || loadUnaligned<uint32_t>(input.data()) != spv::MagicNumber)
        return {input.begin(), input.end()};
    std::vector<uint32_t> spirv(input.size() / sizeof(uint32_t));
    std::memcpy(spirv.data(), input.data(), spirv.size() * sizeof(uint32_t));
    std::string name;
    std::optional<ShaderSource> source = sourceOfFirstEntryPoint(spirv, name);
    if (!source) return {};
    const VkSpecializationMapEntry places[] = {{0, 0, 4}, {1, 4, 4}};
    const uint32_t values[] = {1, 2};
    const VkSpecializationInfo constants{2, places, sizeof values, values};
    source->specialization = &constants;
    if (spirv.size() % 2 == 0)
        source->mappings = {{.bindingCount = 16, .resourceMask = VK_SPIRV_RESOURCE_TYPE_ALL_EXT}};
    return api::makeShaderBinary(*source, ShaderProgram(*source));
} catch (const Error&) {
    return {};
}

void seal(Bytes& binary) {
    storeUnaligned(binary.data(), api::shaderBinaryUuid());
    const size_t summedBytes = binary.size() - sizeof(Hash128);
    storeUnaligned(&binary[summedBytes], hashBytes(binary.data(), summedBytes));
}

bool isRefused(const Bytes& binary, VkShaderStageFlagBits stage) try {
    const api::ParsedShaderBinary parsed(binary, stage);
    return false;
} catch (const Error& error) {
    demand(error.result() == VK_INCOMPATIBLE_SHADER_BINARY_EXT, "a binary is refused as incompatible");
    return true;
}

void test(Bytes binary) {
    if (binary.size() < 2 * sizeof(Hash128) + sizeof(uint32_t)) return;
    seal(binary);
    // The stage of the create info, which the driver has checked before.
    const uint32_t stageBits = loadUnaligned<uint32_t>(&binary[sizeof(Hash128)]) & 0xff;
    const auto stage = VkShaderStageFlagBits(std::max(std::bit_floor(stageBits), 1U));
    if (isRefused(binary, stage)) return;

    const FloatModeGuard floatMode(FloatModeGuard::Denormals::Keep);
    const jit::RoutineRecorder recorder(/*mayGenerate=*/true);
    const api::ParsedShaderBinary parsed(binary, stage);
    std::shared_ptr<const ShaderProgram> program;
    try {
        program = std::make_shared<ShaderProgram>(parsed.source());
        generateRoutines(program);
    } catch (const Error&) {
        return;
    }
    // What was accepted must compile and be written again: an exception from here on is a finding.
    for (const jit::RoutinePtr& routine : recorder.routines()) routine->entry<void()>();
    Bytes written = api::makeShaderBinary(parsed.source(), *program);
    const api::ParsedShaderBinary again(written, stage);
    demand(api::makeShaderBinary(again.source(), ShaderProgram(again.source())) == written,
           "a shader that is made from a binary gives that binary");
    written[hashBytes(written.data(), written.size()).low % written.size()] ^= std::byte{1};
    demand(isRefused(written, stage), "a binary with a wrong bit is refused");
}

}  // namespace
}  // namespace frisket

// NOLINTBEGIN(readability-identifier-naming): libFuzzer names these.
extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t maxSize);

// The SPIR-V in the middle has a fuzzer of its own, so most changes go to the two ends.
extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t maxSize, unsigned seed) {
    constexpr size_t kHeadBytes = 32, kTailBytes = 400;
    const frisket::Bytes binary = frisket::asBinary(std::as_bytes(std::span(data, size)));
    size = std::min(binary.size(), maxSize);
    std::copy_n(binary.begin(), size, reinterpret_cast<std::byte*>(data));
    std::minstd_rand random(seed);
    if (size < kTailBytes || random() % 8 == 0) return LLVMFuzzerMutate(data, size, maxSize);
    const size_t offset = random() % 8 == 0 ? random() % kHeadBytes : size - 1 - random() % kTailBytes;
    data[offset] = uint8_t(random() % 2 == 0 ? random() : random() % 12);
    return size;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    frisket::test(frisket::asBinary(std::as_bytes(std::span(data, size))));
    return 0;
}
// NOLINTEND(readability-identifier-naming)
