#include "routine/tess_geometry_routines.h"

#include <algorithm>

#include "base/error.h"
#include "jit/builder/function.h"
#include "shader/codegen/emit_shader.h"
#include "shader/codegen/workgroup.h"
#include "shader/spirv/instruction.h"

namespace frisket {
namespace {

using namespace jit;

struct PatchLayout {
    RecordLayout patch;
    RecordLayout vertex;
    uint32_t vertexCount;

    uint32_t slotCount() const { return patch.slotCount() + vertexCount * vertex.slotCount(); }
    Value vertexOffsetBytes(Value index) const {
        return (index * vertex.slotCount() + patch.slotCount()) * sizeof(SlotRow);
    }
    Hash128 hash() const { return Hasher().add(patch.words).add(vertex.words).add(vertexCount).finish(); }
};

// What the three routines have in common.
class TessGeometryGenerator : public ShaderIo {
public:
    TessGeometryGenerator(const ShaderProgram& shader, const ResourceLayout& layout)
        : shader_(shader), layout_(layout), vertexRecord_{shader.reflection().vertexInputs} {}

    Value builtIn(spv::BuiltIn builtIn, uint32_t /*element*/) override {
        switch (builtIn) {
            case spv::BuiltInPrimitiveId: return row(kU32, offsetof(TessGeometryInputs, primitiveIds));
            case spv::BuiltInInvocationId: return row(kU32, offsetof(TessGeometryInputs, invocationIds));
            case spv::BuiltInPatchVertices: return JIT_FIELD(inputs(), TessGeometryInputs, vertexCount);
            case spv::BuiltInViewIndex: return JIT_FIELD(inputs(), TessGeometryInputs, viewIndex);
            default: rejectShader(formatText("a tessellation or geometry shader has no built-in %u", builtIn));
        }
    }

    Value vertexInput(const InterfaceSlot& slot, Value vertex) override { return readVertex(slot.name(), vertex); }
    Value vertexBuiltIn(spv::BuiltIn builtIn, uint32_t element, Value vertex) override {
        return readVertex({builtIn, element}, vertex);
    }

protected:
    uint32_t lanes() const { return lanes_; }
    const ShaderProgram& shader() const { return shader_; }
    Pointer inputs() const { return function_.argument(0); }
    Pointer outputs() const { return function_.argument(2); }
    Pointer emissions() const { return function_.argument(3); }

    Value row(Type element, Value offsetBytes) const {
        return loadInvariant(element.withLanes(lanes_), inputs() + offsetBytes);
    }

    Value readRecords(I32s recordsBytes, uint32_t wordBytes) const {
        return gather(kU32, JIT_FIELD(inputs(), TessGeometryInputs, records) + wordBytes + recordsBytes);
    }

    ShaderInvocation invocation() {
        const Mask mask = invocationMask(shader_.reflection(), lanes_, function_.argument(1));
        return {shader_, layout_, *this, JIT_FIELD(inputs(), TessGeometryInputs, resources), mask};
    }

    // An index beyond the primitive stands for its last vertex.
    virtual I32s recordOf(U32s vertex) const {
        const I32s rowBytes = min(vertex, JIT_FIELD(inputs(), TessGeometryInputs, vertexCount) - 1) *
                              sizeof(TessGeometryInputs::Row<uint32_t>);
        if (rowBytes.isScalar()) return row(kI32, rowBytes + offsetof(TessGeometryInputs, offsetsBytes));
        const I32s laneBytes = laneIndices(kI32.withLanes(lanes_)) * sizeof(uint32_t);
        return gather(kI32, JIT_ADDRESS(inputs(), TessGeometryInputs, offsetsBytes) + (rowBytes + laneBytes));
    }

private:
    Value readVertex(WordName name, Value vertex) const {
        return readRecords(recordOf(vertex), vertexRecord_.offsetBytesOf(name));
    }

    const ShaderProgram& shader_;
    const ResourceLayout& layout_;
    const RecordLayout vertexRecord_;
    const uint32_t lanes_ = shader_.lanes();
    Function function_{signatureOf<TessGeometryFunction>()};
};

// The invocations of a patch take turns, so InvocationId is uniform and a barrier ends a phase.
class ControlGenerator final : public TessGeometryGenerator {
public:
    using TessGeometryGenerator::TessGeometryGenerator;

    void generate(const PatchLayout& layout) {
        const WorkgroupMemory none(shader(), /*lanes=*/1);
        forEachVector(shader(), none, layout.vertexCount, [&](const Workgroup& workgroup) {
            invocationId_ = workgroup.vector;
            const ShaderOutputs results = emitWorkgroupShader(invocation(), workgroup);
            layout.vertex.emitStore(results, outputs() + layout.vertexOffsetBytes(invocationId_), lanes());
            ifThen(invocationId_ == 0, [&] { layout.patch.emitStore(results, outputs(), lanes()); });
        });
    }

    Value builtIn(spv::BuiltIn builtIn, uint32_t element) override {
        return builtIn == spv::BuiltInInvocationId ? invocationId_ : TessGeometryGenerator::builtIn(builtIn, element);
    }

private:
    Value invocationId_;
};

class EvaluationGenerator final : public TessGeometryGenerator {
public:
    EvaluationGenerator(const ShaderProgram& shader, const ResourceLayout& layout, const PatchLayout& patches,
                        bool isBarycentric)
        : TessGeometryGenerator(shader, layout), patches_(patches), isBarycentric_(isBarycentric) {}

    void generate(const RecordLayout& record) { record.emitStore(emitShader(invocation()), outputs(), lanes()); }

    Value builtIn(spv::BuiltIn builtIn, uint32_t element) override {
        switch (builtIn) {
            case spv::BuiltInTessCoord: return tessCoord(element);
            case spv::BuiltInTessLevelOuter:
            case spv::BuiltInTessLevelInner: return readPatch({builtIn, element});
            case spv::BuiltInPatchVertices: return patches_.vertexCount;
            default: return TessGeometryGenerator::builtIn(builtIn, element);
        }
    }

    Value input(const InterfaceSlot& slot) override { return readPatch(slot.name()); }

protected:
    I32s recordOf(U32s vertex) const override {
        return patchRecords() + patches_.vertexOffsetBytes(min(vertex, patches_.vertexCount - 1));
    }

private:
    I32s patchRecords() const { return row(kI32, offsetof(TessGeometryInputs, offsetsBytes)); }
    Value readPatch(WordName name) const { return readRecords(patchRecords(), patches_.patch.offsetBytesOf(name)); }

    // The tessellator's coordinates have few enough bits that the third is exact.
    Value tessCoord(uint32_t axis) const {
        if (axis < 2)
            return row(kF32, offsetof(TessGeometryInputs, tessCoords) + axis * sizeof(TessGeometryInputs::Row<float>));
        return isBarycentric_ ? 1.0F - tessCoord(0) - tessCoord(1) : zero(kF32);
    }

    const PatchLayout& patches_;
    bool isBarycentric_;
};

// Every EmitVertex stores all lanes, and notes which were meant: so it needs no scatter, however the lanes diverge.
class GeometryGenerator final : public TessGeometryGenerator {
public:
    GeometryGenerator(const ShaderProgram& shader, const ResourceLayout& layout, const RecordLayout& record)
        : TessGeometryGenerator(shader, layout), record_(record) {
        for (uint32_t stream = 0; stream < kMaxVertexStreams; ++stream) endedLanes_.emplace_back(kU32, 0);
    }

    void generate() {
        emitShader(invocation());
        returnValue(emissionCount_.load());
    }

    void emitVertex(const ShaderOutputs& results, Value mask, uint32_t stream) override {
        const Mask emits = mask & (vertexCounts_.load() < shader().reflection().outputVertices);
        vertexCounts_.store(vertexCounts_.load() + 1, emits);
        const U32s number = emissionCount_.load();
        const U32s place = number * lanes();
        const U32s offsetBytes =
            place / kVertexGroup * (record_.slotCount() * sizeof(SlotRow)) + place % kVertexGroup * sizeof(VertexSlot);
        record_.emitStore(results, outputs() + offsetBytes, lanes());

        const U32s bits = maskToBits(emits);
        const Variable& ended = endedLanesOf(stream);
        const Pointer emission = emissions() + number * sizeof(Emission);
        store(JIT_ADDRESS(emission, Emission, lanes), bits);
        store(JIT_ADDRESS(emission, Emission, beginsStrip), ended.load());
        store(JIT_ADDRESS(emission, Emission, stream), constant(kU32, stream));
        ended.store(ended.load() & ~bits);
        emissionCount_.store(number + convert(bits != 0, kU32));
    }

    void endPrimitive(Value mask, uint32_t stream) override {
        const Variable& ended = endedLanesOf(stream);
        ended.store(ended.load() | maskToBits(broadcast(mask, lanes())));
    }

private:
    const Variable& endedLanesOf(uint32_t stream) const {
        if (stream >= kMaxVertexStreams) rejectShader(formatText("there is no vertex stream %u", stream));
        return endedLanes_[stream];
    }

    const RecordLayout& record_;
    Variable vertexCounts_{kU32.withLanes(lanes()), 0};
    Variable emissionCount_{kU32, 0};
    std::vector<Variable> endedLanes_;  // for each stream
};

// Either tessellation shader may declare each mode.
TessellationMode tessellationMode(const TessGeometryShaders& shaders) {
    const auto has = [&](spv::ExecutionMode mode) {
        return shaders.control->reflection().hasMode(mode) || shaders.evaluation->reflection().hasMode(mode);
    };
    TessellationMode mode{.isClockwise = has(spv::ExecutionModeVertexOrderCw),
                          .isPointMode = has(spv::ExecutionModePointMode)};
    if (has(spv::ExecutionModeQuads)) mode.domain = TessellationMode::Domain::Quads;
    if (has(spv::ExecutionModeIsolines)) mode.domain = TessellationMode::Domain::Isolines;
    if (has(spv::ExecutionModeSpacingFractionalEven)) mode.spacing = TessellationMode::Spacing::FractionalEven;
    if (has(spv::ExecutionModeSpacingFractionalOdd)) mode.spacing = TessellationMode::Spacing::FractionalOdd;
    return mode;
}

void requireCount(uint32_t count, uint32_t least, uint32_t most, const char* what) {
    if (count < least || count > most)
        rejectShader(formatText("%u %s are not from %u to %u", count, what, least, most));
}

RecordLayout lastRecord(const Reflection& shader, const VaryingLayout& varyings, TessGeometryRoutines& routines) {
    RecordLayout record = RecordLayout::of(varyings);
    record.append(spv::BuiltInPosition, 4);
    constexpr std::array kExtras{spv::BuiltInPointSize, spv::BuiltInLayer, spv::BuiltInViewportIndex,
                                 spv::BuiltInPrimitiveId};
    routines.hasExtras = std::ranges::any_of(kExtras, [&](spv::BuiltIn builtIn) { return shader.writes(builtIn); });
    routines.writesPrimitiveId = shader.writes(spv::BuiltInPrimitiveId);
    for (const spv::BuiltIn builtIn : kExtras) record.append(builtIn, routines.hasExtras ? 1 : 0);
    record.append(spv::BuiltInClipDistance, shader.clipDistanceCount);
    record.append(spv::BuiltInCullDistance, shader.cullDistanceCount);
    for (const CapturedWord& word : shader.captures) {
        routines.captures[word.stream].push_back({record.include(word.name), word.buffer, word.offsetBytes});
    }
    routines.captureStridesBytes = shader.captureStridesBytes;
    return record;
}

Hasher keyOf(const ShaderProgram& shader, const ResourceLayout& layout) {
    return Hasher().add(shader.hashWith(layout));
}

// These two take the record that their stage must write, and return the one that it reads.
RecordLayout addGeometry(const ShaderProgram& shader, const ResourceLayout& layout, const RecordLayout& record,
                         TessGeometryRoutines& routines) {
    const Reflection& reflection = shader.reflection();
    requireCount(reflection.invocations, 1, kMaxGeometryInvocations, "geometry invocations");
    requireCount(reflection.outputVertices, 0, kMaxGeometryOutputVertices, "output vertices");
    routines.geometryInvocations = reflection.invocations;
    routines.maxEmittedVertices = reflection.outputVertices;
    routines.emittedSlots = record.slotCount();
    routines.geometryLanes = shader.lanes();
    routines.geometry = RoutineCache::get(keyOf(shader, layout).add(record.words).finish(), "geometry",
                                          [&] { GeometryGenerator(shader, layout, record).generate(); });
    return {reflection.vertexInputs};
}

RecordLayout addTessellation(const TessGeometryShaders& shaders, const ResourceLayout& layout,
                             const RecordLayout& record, TessGeometryRoutines& routines) {
    const ShaderProgram& control = *shaders.control;
    const ShaderProgram& evaluation = *shaders.evaluation;
    PatchLayout patches{
        .vertex = {evaluation.reflection().vertexInputs},
        .vertexCount = std::max(control.reflection().outputVertices, evaluation.reflection().outputVertices)};
    requireCount(patches.vertexCount, 1, kMaxPatchVertices, "vertices of a patch");
    patches.patch.append(spv::BuiltInTessLevelOuter, 4);
    patches.patch.append(spv::BuiltInTessLevelInner, 2);
    for (const WordName name : evaluation.reflection().patchInputs) patches.patch.include(name);

    routines.tessellation = tessellationMode(shaders);
    routines.patchSlots = patches.slotCount();
    routines.evaluatedSlots = record.slotCount();
    routines.controlLanes = control.lanes();
    routines.evaluationLanes = evaluation.lanes();
    routines.control = RoutineCache::get(keyOf(control, layout).add(patches.hash()).finish(), "control",
                                         [&] { ControlGenerator(control, layout).generate(patches); });
    const bool isBarycentric = routines.tessellation.domain == TessellationMode::Domain::Triangles;
    const Hash128 key = keyOf(evaluation, layout).add(patches.hash()).add(record.words).add(isBarycentric).finish();
    routines.evaluation = RoutineCache::get(
        key, "evaluation", [&] { EvaluationGenerator(evaluation, layout, patches, isBarycentric).generate(record); });
    return {control.reflection().vertexInputs};
}

}  // namespace

uint32_t TessGeometryShaders::corners() const {
    if (!geometry) return evaluation ? tessellationMode(*this).corners() : 0;
    if (geometry->reflection().hasMode(spv::ExecutionModeOutputPoints)) return 1;
    return geometry->reflection().hasMode(spv::ExecutionModeOutputLineStrip) ? 2 : 3;
}

std::shared_ptr<const TessGeometryRoutines> compileTessGeometryRoutines(const ShaderProgram& vertex,
                                                                        const TessGeometryShaders& shaders,
                                                                        const ResourceLayout& layout,
                                                                        const VertexInterface& interface) {
    const Reflection* last = &vertex.reflection();
    bool hasSideEffects = false;
    for (const ShaderProgram* shader : {shaders.control.get(), shaders.evaluation.get(), shaders.geometry.get()}) {
        if (shader == nullptr) continue;
        last = &shader->reflection();
        hasSideEffects |= last->hasSideEffects;
    }
    auto routines = std::make_shared<TessGeometryRoutines>();
    routines->corners = shaders.corners();
    RecordLayout record = lastRecord(*last, interface.varyings, *routines);
    if (shaders.geometry) record = addGeometry(*shaders.geometry, layout, record, *routines);
    if (shaders.evaluation) record = addTessellation(shaders, layout, record, *routines);
    routines->vertexSlots = record.slotCount();
    const VertexConsumer consumer{record, *last, hasSideEffects};
    routines->vertex = compileVertexRoutine(vertex, layout, interface, &consumer);
    return routines;
}

}  // namespace frisket
