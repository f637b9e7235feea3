#include "routine/rays/ray_shader.h"

#include "accel/hit_code.h"
#include "base/error.h"
#include "base/settings.h"
#include "jit/builder/function.h"
#include "jit/routine.h"
#include "routine/rays/ray_frame.h"
#include "routine/rays/ray_pipeline.h"
#include "shader/codegen/emit_shader.h"
#include "shader/spirv/grammar.h"

namespace frisket {
namespace {

using jit::Pointer;
using jit::Value;

const jit::HostFunction kTraceRays("traceRays", &traceRays);
const jit::HostFunction kExecuteCallables("executeCallables", &executeCallables);
const jit::HostFunction kReportIntersections("reportIntersections", &reportIntersections);

constexpr size_t kRowBytes = sizeof(accel::Row<uint32_t>);

constexpr VkShaderStageFlags kWithAttributes = VK_SHADER_STAGE_ANY_HIT_BIT_KHR | VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR;
constexpr VkShaderStageFlags kWithHit = kWithAttributes | VK_SHADER_STAGE_INTERSECTION_BIT_KHR;
constexpr VkShaderStageFlags kWithRay = kWithHit | VK_SHADER_STAGE_MISS_BIT_KHR;
constexpr VkShaderStageFlags kTracing =
    VK_SHADER_STAGE_RAYGEN_BIT_KHR | VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR | VK_SHADER_STAGE_MISS_BIT_KHR;

// The row of TraceOperands for each word of OpTraceRayKHR's operands.
constexpr std::array<uint32_t, 15> kTraceRows{
    RAY_ROW(RayPacket, structure),
    RAY_ROW(RayPacket, structure) + 1,
    RAY_ROW(RayPacket, flags),
    RAY_ROW(RayPacket, cullMask),
    offsetof(TraceOperands, recordOffset) / kRowBytes,
    offsetof(TraceOperands, recordStride) / kRowBytes,
    offsetof(TraceOperands, missIndex) / kRowBytes,
    RAY_ROW(RayPacket, origin),
    RAY_ROW(RayPacket, origin) + 1,
    RAY_ROW(RayPacket, origin) + 2,
    RAY_ROW(RayPacket, tMin),
    RAY_ROW(RayPacket, direction),
    RAY_ROW(RayPacket, direction) + 1,
    RAY_ROW(RayPacket, direction) + 2,
    RAY_ROW(RayPacket, committed) + RAY_ROW(Hit, t),
};

class RayIo final : public ShaderIo {
public:
    RayIo(VkShaderStageFlagBits stage, Pointer frame, jit::Mask mask)
        : stage_(stage),
          frame_(frame),
          lanes_(mask.lanes()),
          hitCode_([this](uint32_t row) { return rayRow(row); }, [this](uint32_t row) { return hitRow(row); }, mask) {}

    Value builtIn(spv::BuiltIn builtIn, uint32_t element) override {
        const Pointer root = JIT_FIELD(frame_, RayFrame, root);
        const uint32_t axis = element % 3;
        switch (builtIn) {
            case spv::BuiltInLaunchIdKHR: return loadRow(JIT_ADDRESS(root, RayRoot, launchIds), axis);
            case spv::BuiltInLaunchSizeKHR:
                return jit::loadInvariant(jit::kU32, JIT_ADDRESS(root, RayRoot, launch.size) + axis * sizeof(uint32_t));
            case spv::BuiltInWorldRayOriginKHR: return rayRow(RAY_ROW(RayPacket, origin) + axis);
            case spv::BuiltInWorldRayDirectionKHR: return rayRow(RAY_ROW(RayPacket, direction) + axis);
            case spv::BuiltInRayTminKHR: return rayRow(RAY_ROW(RayPacket, tMin));
            // A miss has the committed hit too, whose t is still the ray's tMax.
            case spv::BuiltInRayTmaxKHR: return hitRow(RAY_ROW(Hit, t), kWithRay);
            case spv::BuiltInIncomingRayFlagsKHR: return rayRow(RAY_ROW(RayPacket, flags));
            case spv::BuiltInCullMaskKHR: return rayRow(RAY_ROW(RayPacket, cullMask)) & 0xff;
            case spv::BuiltInHitKindKHR: return hitRow(RAY_ROW(Hit, traits)) >> accel::Hit::kKindShift;
            case spv::BuiltInPrimitiveId: return hitRow(RAY_ROW(Hit, primitiveIndex));
            case spv::BuiltInRayGeometryIndexKHR: return hitRow(RAY_ROW(Hit, geometryIndex));
            case spv::BuiltInInstanceId: return hitCode_.instanceIndex();
            case spv::BuiltInInstanceCustomIndexKHR: return hitCode_.customIndex();
            case spv::BuiltInObjectRayOriginKHR: return hitCode_.objectOrigin(axis);
            case spv::BuiltInObjectRayDirectionKHR: return hitCode_.objectDirection(axis);
            case spv::BuiltInObjectToWorldKHR: return hitCode_.objectToWorld(element);
            case spv::BuiltInWorldToObjectKHR: return hitCode_.worldToObject(element);
            case spv::BuiltInHitTriangleVertexPositionsKHR: return hitCode_.cornerCoordinate(element);
            default: rejectShader(formatText("a ray shader has no built-in %u", builtIn));
        }
    }

    Value input(const InterfaceSlot& slot) override {
        requireStage(kWithAttributes, "read hit attributes");
        const uint32_t word = slot.word();
        if (word >= kMaxHitAttributeWords) rejectShader("a ray shader has no inputs with a location");
        if (word < 2) return hitRow(RAY_ROW(Hit, barycentrics) + word);
        return loadRow(JIT_FIELD(frame_, RayFrame, moreAttributes), word - 2);
    }

    Value shaderRecord() override {
        return jit::load(jit::kI64.withLanes(lanes_), JIT_ADDRESS(frame_, RayFrame, records)) + sizeof(GroupHandle);
    }

    Value incomingPayload() override { return JIT_FIELD(frame_, RayFrame, payload); }

    Value rayTmaxRow() override {
        return JIT_ADDRESS(JIT_FIELD(frame_, RayFrame, rays), accel::RayPacket, committed.t);
    }

    std::vector<Value> rayCall(const RayCall& call) override {
        const Value lanes = jit::maskToBits(jit::broadcast(call.mask, lanes_));
        const std::string what = "use " + nameOf(call.opcode);
        switch (call.opcode) {
            case spv::OpTraceRayKHR: {
                requireStage(kTracing, what.c_str());
                const Pointer operands = storeOperands(call, sizeof(TraceOperands), kTraceRows);
                jit::call(kTraceRays, {frame_, operands, lanes, call.payload, call.payloadBytes});
                return {};
            }
            case spv::OpExecuteCallableKHR: {
                requireStage(kTracing | VK_SHADER_STAGE_CALLABLE_BIT_KHR, what.c_str());
                const Pointer indices = storeOperands(call, kRowBytes, std::array{0U});
                jit::call(kExecuteCallables, {frame_, indices, lanes, call.payload, call.payloadBytes});
                return {};
            }
            case spv::OpReportIntersectionKHR:
                requireStage(VK_SHADER_STAGE_INTERSECTION_BIT_KHR, what.c_str());
                return report(call, lanes);
            default: {
                requireStage(VK_SHADER_STAGE_ANY_HIT_BIT_KHR, what.c_str());
                const Pointer verdict = call.opcode == spv::OpIgnoreIntersectionKHR
                                            ? JIT_ADDRESS(frame_, RayFrame, ignoringLanes)
                                            : JIT_ADDRESS(frame_, RayFrame, terminatingLanes);
                jit::store(verdict, jit::load(jit::kU32, verdict) | lanes);
                return {};
            }
        }
    }

private:
    void requireStage(VkShaderStageFlags stages, const char* what) const {
        if ((stage_ & stages) == 0) rejectShader(formatText("a ray shader of stage 0x%x cannot %s", stage_, what));
    }

    Value loadRow(Pointer rows, uint32_t row) const {
        return jit::load(jit::kU32.withLanes(lanes_), rows + row * kRowBytes);
    }
    void storeRow(Pointer rows, uint32_t row, Value words) const {
        jit::store(rows + row * kRowBytes, jit::broadcast(words, lanes_));
    }

    Value rayRow(uint32_t row) const {
        requireStage(kWithRay, "read the built-ins of a ray");
        return loadRow(JIT_FIELD(frame_, RayFrame, rays), row);
    }

    Value hitRow(uint32_t row, VkShaderStageFlags stages = kWithHit) const {
        requireStage(stages, "read the built-ins of a hit");
        return loadRow(JIT_FIELD(frame_, RayFrame, hit), row);
    }

    Pointer storeOperands(const RayCall& call, size_t sizeBytes, std::span<const uint32_t> rows) const {
        if (call.words.size() != rows.size()) rejectShader(nameOf(call.opcode) + " has an operand of the wrong type");
        const Pointer operands = jit::scratchMemory(sizeBytes);
        for (size_t i = 0; i < rows.size(); ++i) storeRow(operands, rows[i], call.words[i]);
        return operands;
    }

    std::vector<Value> report(const RayCall& call, Value lanes) const {
        const Pointer operands = jit::scratchMemory(sizeof(ReportOperands));
        const auto wordCount = static_cast<uint32_t>(call.words.size());
        for (uint32_t row = 0; row < wordCount; ++row) storeRow(operands, row, call.words[row]);
        const Value results = jit::call(kReportIntersections, {frame_, operands, lanes, wordCount - 2});
        return {jit::bitsToMask(results, lanes_), jit::bitsToMask(results >> accel::kPacketLanes, lanes_)};
    }

    VkShaderStageFlagBits stage_;
    Pointer frame_;
    uint32_t lanes_;
    accel::HitCode hitCode_;
};

void generate(const ShaderProgram& program, const ResourceLayout& layout) {
    const jit::Function function(jit::signatureOf<RayShaderFn>());
    const Pointer frame = function.argument(0);
    const jit::Mask mask = jit::bitsToMask(function.argument(1), rayShaderLanes());
    RayIo io(program.stage(), frame, mask);
    emitShader({program, layout, io, JIT_ADDRESS(JIT_FIELD(frame, RayFrame, root), RayRoot, resources), mask});
}

const char* kindOf(VkShaderStageFlagBits stage) {
    switch (stage) {
        case VK_SHADER_STAGE_RAYGEN_BIT_KHR: return "raygen";
        case VK_SHADER_STAGE_ANY_HIT_BIT_KHR: return "anyhit";
        case VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR: return "closesthit";
        case VK_SHADER_STAGE_MISS_BIT_KHR: return "miss";
        case VK_SHADER_STAGE_INTERSECTION_BIT_KHR: return "intersection";
        case VK_SHADER_STAGE_CALLABLE_BIT_KHR: return "callable";
        default: fail(VK_ERROR_UNKNOWN, "a ray-tracing pipeline cannot have a shader of stage 0x%x", stage);
    }
}

}  // namespace

// Whole subgroups, since any shader of the pipeline may use them.
uint32_t rayShaderLanes() { return std::max(settings().lanes, settings().subgroupSize); }

RayShader::RayShader(const ShaderProgram& program, const ResourceLayout& layout)
    : id(program.hashWith(layout).low | 1),
      stage(program.stage()),
      payloadBytes(program.reflection().incomingPayloadBytes * rayShaderLanes()) {
    if (program.subgroupSize() != settings().subgroupSize) rejectShader("a ray shader cannot require a subgroup size");
    const Hash128 key = Hasher().add(program.hashWith(layout)).add(rayShaderLanes()).finish();
    routine = jit::RoutineCache::get(key, kindOf(stage), [&] { generate(program, layout); });
}

}  // namespace frisket
