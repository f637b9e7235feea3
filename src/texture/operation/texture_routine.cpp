// Generates texture routines, and the calls that find and run them.
#include "base/internal_error.h"
#include "base/log.h"
#include "base/settings.h"
#include "jit/builder/function.h"
#include "texture/operation/sample.h"
#include "texture/operation/texel_access.h"
#include "texture/operation/texture_instruction.h"
#include "texture/operation/texture_routine_table.h"

#include <bit>
#include <cstring>

namespace frisket {
namespace {

using namespace jit;

constexpr size_t kVectorBytes = kMaxFragmentLanes * sizeof(uint32_t);
constexpr size_t kResultCount = 4;

// All of a TextureInstruction that selects code.
struct InstructionKey {
    uint64_t op : 3;
    uint64_t gatherComponent : 2;
    uint64_t lanesLog2 : 3;
    uint64_t usedResults : 4;
    uint64_t hasUniformLod : 1;  // the operands that move the level of detail are scalars
    uint64_t asksResidency : 1;
    uint64_t operandBits : static_cast<size_t>(Operand::Count);
    uint64_t sampler : 64 - 14 - static_cast<size_t>(Operand::Count);  // a SamplerKey, whose highest bits are unused

    unsigned lanes() const { return 1U << lanesLog2; }
};
constexpr unsigned kSamplerKeyShift = 14 + static_cast<unsigned>(Operand::Count);

constexpr bool movesLod(size_t operand) {
    return operand >= static_cast<size_t>(Operand::Lod) && operand <= static_cast<size_t>(Operand::MinLod);
}

Color emitOperation(const ImageCode& image, const SamplerCode& sampler, const TextureInstruction& instruction) {
    if (instruction.asksResidency && !image.key().isPartlyResident) return {U32s(0), U32s(0), U32s(0), U32s(0)};
    switch (instruction.op) {
        case TextureOp::Sample: return emitSample(image, sampler, instruction);
        case TextureOp::Gather: return emitGather(image, sampler, instruction);
        case TextureOp::QueryLod: return emitQueryLod(image, sampler, instruction);
        case TextureOp::Fetch: return emitFetch(image, instruction);
        case TextureOp::Address: return emitTexelAddress(image, instruction);
        case TextureOp::Write: emitWrite(image, instruction); return {};
    }
    throw InternalError(formatText("there is no texture operation %d", static_cast<int>(instruction.op)));
}

bool canBeWritten(const FormatInfo& format) {
    const bool isScaled = format.numeric() == Numeric::Uscaled || format.numeric() == Numeric::Sscaled;
    return format.isColor() && std::has_single_bit(format.blockBytes) && !format.isCompressed() &&
           !format.needsYcbcrConversion && !format.hasSharedExponent() && !isScaled;
}

// Why the specification does not allow the instruction on this view, or null if it does.
const char* findMisuse(const ImageKey& view, InstructionKey instruction) {
    const FormatInfo& format = formatInfo(view.format);
    const auto op = static_cast<TextureOp>(instruction.op);
    const bool hasReference = (instruction.operandBits >> static_cast<uint32_t>(Operand::DepthReference) & 1) != 0;
    const bool isInteger = view.readsStencil || format.isInteger();
    const bool isConverted = view.ycbcrModel != VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY;
    const bool isFlat = view.viewType != VK_IMAGE_VIEW_TYPE_1D && view.viewType != VK_IMAGE_VIEW_TYPE_1D_ARRAY &&
                        view.viewType != VK_IMAGE_VIEW_TYPE_3D;
    if (!format.isKnown()) return "the format is not supported";
    if (view.isBuffer && takesSampler(op)) return "a texel buffer cannot be sampled";
    if (op == TextureOp::Gather && !isFlat) return "only 2D and cube views can be gathered from";
    if (isInteger && hasReference) return "integers cannot be compared with a depth";
    if (isInteger && isConverted) return "integers cannot go through a Y'CbCr conversion";
    if (op == TextureOp::Write && !canBeWritten(format)) return "shaders cannot write this format";
    return nullptr;
}

void generate(const ImageKey& imageKey, SamplerKey samplerKey, InstructionKey key) {
    Function function(signatureOf<TextureFn>());
    function.markNoAlias(2);
    const Pointer vectors = function.argument(2);
    TextureInstruction instruction{static_cast<TextureOp>(key.op), static_cast<uint32_t>(key.gatherComponent),
                                   bitsToMask(function.argument(3), key.lanes())};
    instruction.asksResidency = key.asksResidency;
    size_t slot = 0;
    for (size_t index = 0; index < instruction.operands.size(); ++index) {
        if ((key.operandBits >> index & 1) == 0) continue;
        const unsigned lanes = key.hasUniformLod && movesLod(index) ? 1 : key.lanes();
        instruction.operands[index] = load(kU32.withLanes(lanes), vectors + kVectorBytes * slot++);
    }
    const ImageCode image(imageKey, function.argument(0), key.usedResults);
    const Color results = emitOperation(image, {samplerKey, function.argument(1)}, instruction);
    for (size_t index = 0; index < kResultCount; ++index) {
        if (results[index].isValid() && (key.usedResults >> index & 1) != 0)
            store(vectors + kVectorBytes * index, broadcast(results[index], key.lanes()));
    }
}

void giveZeros(const ImageDescriptor*, const SamplerDescriptor*, std::byte* vectors, uint32_t) {
    std::memset(vectors, 0, kResultCount * kVectorBytes);
}

// Null where the instruction gives zeros.
RoutinePtr compile(const TextureRoutineKey& key) {
    const auto image = std::bit_cast<ImageKey>(key.image);
    const auto instruction = std::bit_cast<InstructionKey>(key.instructionAndSampler);
    const auto sampler = std::bit_cast<SamplerKey>(static_cast<uint32_t>(instruction.sampler));
    // The application's mistake gives an undefined result, for which zero will do. Whatever fails after this check is
    // the driver's own error, and loses the device.
    if (const char* misuse = findMisuse(image, instruction)) {
        logMessage(LogLevel::Error, "an image of format %s reads as zero: %s", formatInfo(image.format).name, misuse);
        return nullptr;
    }
    return RoutineCache::get(Hasher().add(key).finish(), "texture", [&] { generate(image, sampler, instruction); });
}

// A shader that has just become wide has left behind a routine of the usual width, which is likely to be optimised.
// Calling that several times beats quick code, so it stands in until LLVM has compiled the wide one. Null if none does.
TextureFn* findStandIn(const TextureRoutineKey& key) {
    auto instruction = std::bit_cast<InstructionKey>(key.instructionAndSampler);
    if (instruction.lanes() <= settings().lanes || settings().tier != Tier::Auto) return nullptr;
    instruction.lanesLog2 = std::countr_zero(settings().lanes);
    TextureFn* const narrow = TextureRoutineTable::find({key.image, std::bit_cast<uint64_t>(instruction)});
    // That one clears whole vectors, and cannot run on a part of them.
    return narrow == giveZeros ? nullptr : narrow;
}

void runStandIn(TextureFn* standIn, const ImageDescriptor* image, const SamplerDescriptor* sampler, std::byte* vectors,
                uint32_t maskBits) {
    const uint32_t lanes = settings().lanes;
    for (; maskBits != 0; maskBits >>= lanes, vectors += lanes * sizeof(uint32_t)) {
        if (const uint32_t ofPart = maskBits & ((1U << lanes) - 1)) standIn(image, sampler, vectors, ofPart);
    }
}

// Asking the code cache takes a lock, so only some of a stand-in's calls look whether it is still needed.
bool isTimeToLook() {
    constexpr uint32_t kCallsPerLook = 251;
    constinit thread_local uint32_t calls = 0;
    return calls++ % kCallsPerLook == 0;
}

[[gnu::noinline]] void addAndRun(const ImageDescriptor* image, const SamplerDescriptor* sampler, std::byte* vectors,
                                 uint32_t maskBits, uint64_t instructionAndSampler) noexcept {
    if (hasDeferredFailure()) return giveZeros(image, sampler, vectors, maskBits);
    const TextureRoutineKey key{image->key, instructionAndSampler};
    TextureFn* const standIn = findStandIn(key);
    if (standIn && !isTimeToLook()) return runStandIn(standIn, image, sampler, vectors, maskBits);
    try {
        const RoutinePtr code = compile(key);
        if (standIn && code && !code->isOptimized()) {
            // Only a shader that is busy, or that samples in a loop, is wide.
            code->optimizeSoon();
            return runStandIn(standIn, image, sampler, vectors, maskBits);
        }
        TextureFn* const entry = code ? code->entry<TextureFn>() : giveZeros;
        TextureRoutineTable::add(key, entry, code);
        entry(image, sampler, vectors, maskBits);
    } catch (const std::exception& error) {
        deferInternalError("cannot compile the routine of an image of format %s: %s",
                           formatInfo(std::bit_cast<ImageKey>(key.image).format).name, error.what());
        giveZeros(image, sampler, vectors, maskBits);
    }
}

// Searching here rather than in each shader keeps an image instruction as cheap to compile as a call.
void findAndRun(const ImageDescriptor* image, const SamplerDescriptor* sampler, std::byte* vectors, uint32_t maskBits,
                uint64_t instructionAndSampler) {
    const bool isNullDescriptor = image->key == 0;
    if (isNullDescriptor) return giveZeros(image, sampler, vectors, maskBits);
    if (TextureFn* const entry = TextureRoutineTable::find({image->key, instructionAndSampler})) {
        return entry(image, sampler, vectors, maskBits);
    }
    addAndRun(image, sampler, vectors, maskBits, instructionAndSampler);
}

const HostFunction kFindAndRun("runTextureRoutine", &findAndRun);

}  // namespace

Value TextureInstruction::read(Operand operand, unsigned element, Type type) const {
    const Value& value = operands[index(operand, element)];
    return value.isValid() ? bitcast(value, type) : zero(type.withLanes(lanes()));
}

Color emitTextureCall(const TextureInstruction& instruction, Pointer imageDescriptor, Value samplerDescriptor) {
    InstructionKey key{.op = static_cast<uint32_t>(instruction.op),
                       .gatherComponent = instruction.gatherComponent,
                       .lanesLog2 = static_cast<uint32_t>(std::countr_zero(instruction.lanes())),
                       // Only filtering saves enough to be worth a routine for each choice of results.
                       .usedResults = instruction.op == TextureOp::Sample ? instruction.usedResults : 0xf,
                       .hasUniformLod = 1,
                       .asksResidency = instruction.asksResidency};
    for (size_t index = 0; index < instruction.operands.size(); ++index) {
        if (!instruction.operands[index].isValid()) continue;
        key.operandBits |= 1u << index;
        if (movesLod(index) && !instruction.operands[index].isScalar()) key.hasUniformLod = 0;
    }
    const Pointer vectors =
        scratchMemory(kVectorBytes * std::max<size_t>(std::popcount(key.operandBits), kResultCount));
    size_t slot = 0;
    for (const Value& operand : instruction.operands) {
        if (operand.isValid()) store(vectors + kVectorBytes * slot++, broadcast(operand, instruction.lanes()));
    }

    U64s routineKey = std::bit_cast<uint64_t>(key);
    if (samplerDescriptor.isValid())
        routineKey |= convert(JIT_FIELD(samplerDescriptor, SamplerDescriptor, key), kU64) << kSamplerKeyShift;
    call(kFindAndRun, {imageDescriptor, samplerDescriptor.isValid() ? samplerDescriptor : zero(kPointer), vectors,
                       maskToBits(instruction.mask), routineKey});

    Color results;
    for (size_t index = 0; index < kResultCount; ++index) {
        results[index] = load(kU32.withLanes(instruction.lanes()), vectors + kVectorBytes * index);
    }
    return results;
}

}  // namespace frisket
