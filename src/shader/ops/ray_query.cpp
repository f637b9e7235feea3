// Ray queries. A query is a variable of plain words, one lane of an accel::RayPacket, so it lives in registers like any
// other, and can be in an array or outlast a barrier. Most instructions only move its words, and leave no code.
#include "accel/hit_code.h"
#include "accel/traversal.h"
#include "base/error.h"
#include "jit/builder/function.h"
#include "shader/lower/lowering.h"
#include "shader/ops/operation.h"
#include "shader/spirv/grammar.h"

namespace frisket {
namespace {

using accel::Hit;
using accel::Progress;
using ir::Scalar;
using ir::Scalars;

constexpr uint32_t kProgress = RAY_ROW(RayPacket, progress);
constexpr uint32_t kCommitted = RAY_ROW(RayPacket, committed);
constexpr uint32_t kCandidate = RAY_ROW(RayPacket, candidate);
constexpr uint32_t kTraits = RAY_ROW(Hit, traits);
constexpr uint32_t kT = RAY_ROW(Hit, t);

bool changesQuery(spv::Op opcode) {
    return opcode >= spv::OpRayQueryInitializeKHR && opcode <= spv::OpRayQueryProceedKHR;
}

bool readsQuery(spv::Op opcode) {
    return (opcode >= spv::OpRayQueryGetRayTMinKHR && opcode <= spv::OpRayQueryGetIntersectionWorldToObjectKHR) ||
           opcode == spv::OpRayQueryGetIntersectionTypeKHR ||
           opcode == spv::OpRayQueryGetIntersectionTriangleVertexPositionsKHR;
}

class QueryLowering {
public:
    QueryLowering(ir::Lowering& lowering, const Instruction& instruction)
        : lowering_(lowering),
          builder_(lowering.builder()),
          instruction_(instruction),
          query_(lowering.pointer(instruction.operand(0))) {
        if (query_.pointee->componentCount != accel::kRayQueryWords || !query_.pointee->isArray())
            reject("no ray query");
        words_ = lowering.scalarsOf(lowering.loadValue(query_));
        if (builder_.type(words_[0]) != jit::kI32) reject("no ray query");
    }

    void change() {
        switch (instruction_.opcode) {
            case spv::OpRayQueryInitializeKHR: initialize(); break;
            case spv::OpRayQueryTerminateKHR: words_[kProgress] = progress(Progress::Finished); break;
            case spv::OpRayQueryGenerateIntersectionKHR: commit(Hit::kBox, wordsOf(1, 1)[0]); break;
            case spv::OpRayQueryConfirmIntersectionKHR: commit(Hit::kTriangle, words_[kCandidate + kT]); break;
            default: proceed();
        }
        lowering_.storeValue(query_, {.type = query_.pointee, .scalars = words_});
    }

    void read() {
        Scalars results = readWords();
        const std::vector<jit::Type> types = ir::scalarTypes(*instruction_.type);
        if (results.size() != types.size()) reject("a result of the wrong type");
        for (size_t i = 0; i < types.size(); ++i) results[i] = builder_.reinterpret({results[i]}, types[i]);
        lowering_.define(instruction_, std::move(results));
    }

private:
    [[noreturn]] void reject(const char* what) const {
        rejectShader(formatText("%s has %s", nameOf(instruction_.opcode).c_str(), what));
    }

    Scalar progress(Progress value) { return builder_.integer(static_cast<uint32_t>(value)); }
    Scalar bitsOf(Scalar word, uint32_t mask) {
        return builder_.compute(spv::OpBitwiseAnd, word, builder_.integer(mask));
    }
    Scalar hasBits(Scalar word, uint32_t mask, uint32_t bits) {
        return builder_.compute(spv::OpIEqual, bitsOf(word, mask), builder_.integer(bits));
    }
    Scalars rows(uint32_t first, uint32_t count) const { return {&words_[first], &words_[first] + count}; }

    Scalars wordsOf(size_t operand, size_t count) {
        Scalars words;
        for (const Scalar scalar : lowering_.operand(instruction_, operand)) {
            const Scalars parts = builder_.splitIntoWords(scalar);
            words.insert(words.end(), parts.begin(), parts.end());
        }
        if (words.size() != count) reject("an operand of the wrong type");
        return words;
    }

    void initialize() {
        std::ranges::fill(words_, builder_.integer(0));
        const auto set = [&](uint32_t row, size_t operand, size_t count) {
            std::ranges::copy(wordsOf(operand, count), words_.begin() + row);
        };
        set(RAY_ROW(RayPacket, structure), 1, 2);
        set(RAY_ROW(RayPacket, flags), 2, 1);
        set(RAY_ROW(RayPacket, cullMask), 3, 1);
        set(RAY_ROW(RayPacket, origin), 4, 3);
        set(RAY_ROW(RayPacket, tMin), 5, 1);
        set(RAY_ROW(RayPacket, direction), 6, 3);
        set(kCommitted + kT, 7, 1);
        words_[kProgress] = progress(Progress::AtStart);
    }

    // A query whose candidate is not of that kind stays as it is.
    void commit(uint32_t kind, Scalar t) {
        const Scalar applies = hasBits(words_[kCandidate + kTraits], kind, kind);
        for (uint32_t row = 0; row < accel::kHitRows; ++row) {
            Scalar& word = words_[kCommitted + row];
            word = builder_.select(applies, row == kT ? t : words_[kCandidate + row], word);
        }
        const Scalar goesOn = hasBits(words_[RAY_ROW(RayPacket, flags)], accel::kRayTerminatesOnFirstHit, 0);
        const Scalar next = builder_.select(goesOn, words_[kProgress], progress(Progress::Finished));
        words_[kProgress] = builder_.select(applies, next, words_[kProgress]);
    }

    const ShaderType* wordsType(size_t count) {
        ShaderType type = *query_.pointee;
        type.length = type.componentCount = static_cast<uint32_t>(count);
        return &builder_.body().types.emplace_back(type);
    }

    // A node of this instruction for `emitRayQuery`. Its one operand is a list of words.
    Scalars addNode(Scalars inputs, const ShaderType* resultType) {
        constexpr Id kMadeUpId = 1;
        const Instruction& instruction = builder_.body().instructions.emplace_back(
            Instruction{instruction_.opcode, resultType, instruction_.result, {kMadeUpId}});
        const ir::Operand operand{kMadeUpId, wordsType(inputs.size()), 0};
        return builder_.add({.traits = {.readsStructures = true},
                             .instruction = &instruction,
                             .inputs = std::move(inputs),
                             .operands = {operand}},
                            ir::scalarTypes(*resultType));
    }

    void proceed() {
        const Scalars changed = addNode(rows(0, accel::kPacketRows), wordsType(accel::kPacketRows - kProgress));
        std::ranges::copy(changed, words_.begin() + kProgress);
        lowering_.define(instruction_,
                         {builder_.compute(spv::OpIEqual, words_[kProgress], progress(Progress::AtCandidate))});
    }

    Scalars readWords() {
        switch (instruction_.opcode) {
            case spv::OpRayQueryGetRayTMinKHR: return rows(RAY_ROW(RayPacket, tMin), 1);
            case spv::OpRayQueryGetRayFlagsKHR: return rows(RAY_ROW(RayPacket, flags), 1);
            case spv::OpRayQueryGetWorldRayOriginKHR: return rows(RAY_ROW(RayPacket, origin), 3);
            case spv::OpRayQueryGetWorldRayDirectionKHR: return rows(RAY_ROW(RayPacket, direction), 3);
            case spv::OpRayQueryGetIntersectionCandidateAABBOpaqueKHR:
                return {hasBits(words_[kCandidate + kTraits], Hit::kOpaque, Hit::kOpaque)};
            default: break;
        }
        const std::optional<uint64_t> choice = builder_.known(lowering_.scalarOperand(instruction_, 1));
        if (!choice) reject("an intersection that is no constant");
        return readHit(*choice == spv::RayQueryIntersectionRayQueryCandidateIntersectionKHR ? kCandidate : kCommitted);
    }

    Scalars readHit(uint32_t hit) {
        const Scalar traits = words_[hit + kTraits];
        switch (instruction_.opcode) {
            case spv::OpRayQueryGetIntersectionTypeKHR:
                if (hit == kCommitted) return {bitsOf(traits, Hit::kTriangle | Hit::kBox)};
                return {builder_.convert(hasBits(traits, Hit::kBox, Hit::kBox), jit::kI32)};
            case spv::OpRayQueryGetIntersectionFrontFaceKHR:
                return {hasBits(traits, 0xff << Hit::kKindShift, Hit::kFrontFace << Hit::kKindShift)};
            case spv::OpRayQueryGetIntersectionTKHR: return rows(hit + kT, 1);
            case spv::OpRayQueryGetIntersectionBarycentricsKHR: return rows(hit + RAY_ROW(Hit, barycentrics), 2);
            case spv::OpRayQueryGetIntersectionGeometryIndexKHR: return rows(hit + RAY_ROW(Hit, geometryIndex), 1);
            case spv::OpRayQueryGetIntersectionPrimitiveIndexKHR: return rows(hit + RAY_ROW(Hit, primitiveIndex), 1);
            default: break;
        }
        // The rest is in the structure. The node takes the ray and then the hit.
        Scalars inputs = rows(0, kProgress);
        for (const Scalar word : rows(hit, accel::kHitRows)) inputs.push_back(word);
        return addNode(std::move(inputs), instruction_.type);
    }

    ir::Lowering& lowering_;
    ir::Builder& builder_;
    const Instruction& instruction_;
    ir::Pointer query_;
    Scalars words_;
};

bool lowerRayQuery(ir::Lowering& lowering, const Instruction& instruction) {
    if (instruction.opcode == spv::OpConvertUToAccelerationStructureKHR) {
        lowering.define(instruction, {lowering.builder().reinterpret(lowering.operand(instruction, 0), jit::kI64)});
    } else if (changesQuery(instruction.opcode)) {
        QueryLowering(lowering, instruction).change();
    } else if (readsQuery(instruction.opcode)) {
        QueryLowering(lowering, instruction).read();
    } else {
        return false;
    }
    return true;
}

Id writtenQuery(const Instruction& instruction) {
    return changesQuery(instruction.opcode) ? instruction.operand(0) : 0;
}

const jit::HostFunction kProceed("proceedRays", &accel::proceed);

Components emitProceed(const Components& words, jit::Value mask, uint32_t lanes) {
    const jit::Pointer packet = jit::scratchMemory(sizeof(accel::RayPacket));
    const auto rowAt = [&](uint32_t row) { return packet + row * sizeof(accel::Row<uint32_t>); };
    const uint32_t width = std::min(lanes, accel::kPacketLanes);
    Components results(accel::kPacketRows - kProgress);
    for (uint32_t first = 0; first < lanes; first += width) {
        const auto part = [&](jit::Value value) { return jit::slice(jit::broadcast(value, lanes), first, width); };
        for (uint32_t row = 0; row < accel::kPacketRows; ++row) jit::store(rowAt(row), part(words[row]));
        jit::call(kProceed, {packet, jit::maskToBits(part(mask)), 0U});
        for (uint32_t i = 0; i < results.size(); ++i) {
            const jit::Value row = jit::load(jit::kU32.withLanes(width), rowAt(kProgress + i));
            results[i] = first == 0 ? row : jit::concat(results[i], row);
        }
    }
    return results;
}

jit::Value readStructure(const accel::HitCode& hit, spv::Op opcode, uint32_t element) {
    switch (opcode) {
        case spv::OpRayQueryGetIntersectionInstanceIdKHR: return hit.instanceIndex();
        case spv::OpRayQueryGetIntersectionInstanceCustomIndexKHR: return hit.customIndex();
        case spv::OpRayQueryGetIntersectionInstanceShaderBindingTableRecordOffsetKHR: return hit.recordOffset();
        case spv::OpRayQueryGetIntersectionObjectRayOriginKHR: return hit.objectOrigin(element);
        case spv::OpRayQueryGetIntersectionObjectRayDirectionKHR: return hit.objectDirection(element);
        case spv::OpRayQueryGetIntersectionObjectToWorldKHR: return hit.objectToWorld(element);
        case spv::OpRayQueryGetIntersectionWorldToObjectKHR: return hit.worldToObject(element);
        default: return hit.cornerCoordinate(element);
    }
}

bool emitRayQuery(const Operation& op) {
    const spv::Op opcode = op.instruction.opcode;
    if (opcode != spv::OpRayQueryProceedKHR && !readsQuery(opcode)) return false;
    const Components words = op.operand(0);
    if (opcode == spv::OpRayQueryProceedKHR)
        return op.define(emitProceed(words, op.emitter.mask(), op.emitter.lanes()));
    const accel::HitCode hit([&](uint32_t row) { return words[row]; },
                             [&](uint32_t row) { return words[kProgress + row]; }, op.emitter.mask());
    return op.defineEach([&](size_t element) { return readStructure(hit, opcode, static_cast<uint32_t>(element)); });
}

}  // namespace

const Family kRayQueryFamily{.lower = lowerRayQuery, .writtenPointer = writtenQuery, .emit = emitRayQuery};

}  // namespace frisket
