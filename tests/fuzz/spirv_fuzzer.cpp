// A libFuzzer target for the way from SPIR-V to machine code, in every stage. The code is linked, but never run.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <random>

#include "base/error.h"
#include "base/float_mode.h"
#include "fuzz/any_stage.h"
#include "jit/routine_recorder.h"
#include "shader/ir/verify.h"

namespace frisket {
namespace {

// LLVM takes far longer than the front end, so it gets only a share of what the front end accepts.
constexpr uint64_t kInputsPerCompilation = 16;

// Most inputs are not valid SPIR-V, so only the rules that hold for any module apply.
void abortOnFault(const ir::Body& body) {
    const std::string fault = ir::findFault(body, ir::Rules::Structure);
    if (fault.empty()) return;
    std::fprintf(stderr, "the IR breaks a rule: %s\n", fault.c_str());
    std::abort();
}

void test(std::span<const uint32_t> spirv) {
    ShaderProgram::observeBodies(abortOnFault);
    const FloatModeGuard floatMode(FloatModeGuard::Denormals::Keep);
    const jit::RoutineRecorder recorder(/*mayGenerate=*/true);
    try {
        std::string name;
        const std::optional<ShaderSource> source = sourceOfFirstEntryPoint(spirv, name);
        if (source) generateRoutines(std::make_shared<ShaderProgram>(*source));
    } catch (const Error&) {
        return;
    }
    // What was accepted must compile: an exception from here on is a finding.
    for (const jit::RoutinePtr& routine : recorder.routines()) routine->entry<void()>();
    if (hashBytes(spirv.data(), spirv.size_bytes()).low % kInputsPerCompilation != 0) return;
    for (const jit::RoutinePtr& routine : recorder.routines()) routine->objectFile();
}

}  // namespace
}  // namespace frisket

// NOLINTBEGIN(readability-identifier-naming): libFuzzer names these.
extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t maxSize);

// A change that shifts the words, or names no ID, is refused at once. So most changes put one likely word in place.
extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t maxSize, unsigned seed) {
    std::minstd_rand random(seed);
    std::vector<uint32_t> words(size / sizeof(uint32_t));
    if (words.size() < 8 || random() % 8 == 0) return LLVMFuzzerMutate(data, size, maxSize);
    std::memcpy(words.data(), data, words.size() * sizeof(uint32_t));
    uint32_t& word = words[random() % words.size()];
    const auto anyOpcode = uint32_t(random() % spv::OpGroupNonUniformQuadSwap);
    const uint32_t choices[] = {
        word + 1, word - 1, uint32_t(random() % std::max(words[3], 1U)),
        word > spv::OpCodeMask ? (word & ~spv::OpCodeMask) | anyOpcode : uint32_t(random() % 82)};
    word = choices[random() % std::size(choices)];
    std::memcpy(data, words.data(), words.size() * sizeof(uint32_t));
    return size;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    std::vector<uint32_t> words(size / sizeof(uint32_t));
    if (!words.empty()) std::memcpy(words.data(), data, words.size() * sizeof(uint32_t));
    frisket::test(words);
    return 0;
}
// NOLINTEND(readability-identifier-naming)
