#include "routine/mesh_routines.h"

#include <algorithm>

#include "base/bits.h"
#include "base/cpu.h"
#include "base/error.h"
#include "routine/workgroup_inputs.h"
#include "shader/codegen/workgroup.h"
#include "shader/ir/ir.h"

namespace frisket {
namespace {

using namespace jit;

static_assert(kMaxMeshOutputs % kMaxLanes == 0 && kVertexGroup % kMaxLanes == 0);

uint32_t cornersOf(const Reflection& mesh) {
    if (mesh.hasMode(spv::ExecutionModeOutputPoints)) return 1;
    return mesh.hasMode(spv::ExecutionModeOutputLinesEXT) ? 2 : 3;
}

uint32_t locationsOf(const Reflection& shader, bool perPrimitive) {
    uint32_t locations = 0;
    for (const InterfaceSlot& slot : shader.outputs)
        locations |= slot.perPrimitive == perPrimitive ? 1U << slot.location : 0;
    return locations;
}

class MeshIo final : public WorkgroupInputs {
public:
    MeshIo(const WorkgroupShape& shape, uint32_t subgroupSize, Pointer inputs, U32s vector)
        : WorkgroupInputs(shape, subgroupSize, JIT_ADDRESS(inputs, MeshInputs, grid),
                          {zero(kU32), zero(kU32), zero(kU32)}, vector),
          inputs_(inputs) {}

    Value builtIn(spv::BuiltIn builtIn, uint32_t element) override {
        if (builtIn == spv::BuiltInDrawIndex) return JIT_FIELD(inputs_, MeshInputs, drawIndex);
        if (builtIn == spv::BuiltInViewIndex) return JIT_FIELD(inputs_, MeshInputs, viewIndex);
        return WorkgroupInputs::builtIn(builtIn, element);
    }

    Value taskPayload() override { return JIT_FIELD(inputs_, MeshInputs, payload); }

private:
    Pointer inputs_;
};

// Gives the workgroup's shared memory, which then holds what ir::MeshMemory describes.
Pointer runWorkgroup(const ShaderProgram& shader, const ResourceLayout& layout, Pointer inputs) {
    const WorkgroupShape shape(shader);
    const WorkgroupMemory shared(shader, shape.lanes());
    shared.clear();
    forEachVector(shader, shared, shape.vectors(), [&](const Workgroup& workgroup) {
        MeshIo io(shape, shader.subgroupSize(), inputs, workgroup.vector);
        const Mask mask = shape.mask(workgroup.vector);
        emitWorkgroupShader({shader, layout, io, JIT_FIELD(inputs, MeshInputs, resources), mask}, workgroup);
    });
    return shared.start();
}

void generateTask(const ShaderProgram& shader, const ResourceLayout& layout) {
    const Function function(signatureOf<TaskFunction>());
    const Pointer shared = runWorkgroup(shader, layout, function.argument(0));
    for (uint32_t offsetBytes = 0; offsetBytes < sizeof(MeshGrid); offsetBytes += sizeof(uint32_t))
        store(function.argument(1) + offsetBytes, load(kU32, shared + offsetBytes));
    // Shared variables take whole cache lines, and so does the copy.
    const ir::MeshMemory& memory = shader.body().mesh;
    const Type chunk = kU32.withLanes(shader.lanes());
    forRange(0U, memory.payloadBytes, chunk.sizeBytes(), [&](U32s offsetBytes) {
        store(function.argument(2) + offsetBytes, load(chunk, shared + memory.payloadOffsetBytes + offsetBytes));
    });
}

class MeshGenerator {
public:
    explicit MeshGenerator(const ShaderProgram& shader) : shader_(shader) {}

    void generate(const ResourceLayout& layout) {
        const Reflection& reflection = shader_.reflection();
        shared_ = runWorkgroup(shader_, layout, function_.argument(0));
        const U32s vertexCount = min(load(kU32, shared_), reflection.outputVertices);
        const U32s primitiveCount = min(load(kU32, shared_ + sizeof(uint32_t)), reflection.outputPrimitives);
        store(JIT_ADDRESS(outputs(), MeshOutputs, vertexCount), vertexCount);
        store(JIT_ADDRESS(outputs(), MeshOutputs, primitiveCount), primitiveCount);
        forRange(0U, vertexCount, lanes_, [&](U32s first) { storeVertices(first); });
        forRange(0U, primitiveCount, lanes_, [&](U32s first) { storePrimitives(first); });
    }

private:
    Pointer outputs() const { return function_.argument(1); }

    // A last vector reads on into the next plane, or into the margin of shared memory.
    Value loadWord(const ir::MeshOutput& output, U32s first) const {
        const uint32_t cellWords = output.strideBytes / sizeof(uint32_t);
        const Value cells =
            load(kU32.withLanes(lanes_ * cellWords), shared_ + output.offsetBytes + first * output.strideBytes);
        const Value words = shuffle(cells, lanes_, [&](unsigned lane) { return lane * cellWords; });
        if (output.type.bits == 32) return words;
        const Value narrow = convert(words, kU32.withBits(output.type.bits));
        if (output.type.isFloat()) return convert(bitcast(narrow, output.type), kF32);
        return output.isSigned ? convert(narrow.asSigned(), kI32) : convert(narrow, kU32);
    }

    ShaderOutputs loadOutputs(bool perPrimitive, U32s first) const {
        ShaderOutputs loaded;
        for (const ir::MeshOutput& output : shader_.body().mesh.outputs) {
            const ir::InterfaceWord& word = output.word;
            if (word.slot.perPrimitive != perPrimitive) continue;
            if (word.builtIn == spv::BuiltInMax) {
                loaded.words.push_back({word.slot, loadWord(output, first)});
            } else {
                loaded.builtIns.push_back({word.builtIn, word.element, loadWord(output, first)});
            }
        }
        return loaded;
    }

    Pointer rowsOf(size_t locationsOffsetBytes, U32s first) const {
        return outputs() + locationsOffsetBytes +
               (first / kVertexGroup * sizeof(MeshOutputs::Locations::value_type) +
                first % kVertexGroup * sizeof(VertexSlot));
    }

    void storeVertices(U32s first) const {
        const Reflection& reflection = shader_.reflection();
        const ShaderOutputs loaded = loadOutputs(/*perPrimitive=*/false, first);
        const Pointer arrays = function_.argument(2) + (function_.argument(3) + first) * sizeof(uint32_t);
        storeVertexBuiltIns(reflection, loaded, arrays, lanes_);
        storeLocations(locationsOf(reflection, /*perPrimitive=*/false), loaded,
                       rowsOf(offsetof(MeshOutputs, ofVertices), first), lanes_);
    }

    void storePrimitives(U32s first) const {
        const ShaderOutputs loaded = loadOutputs(/*perPrimitive=*/true, first);
        const auto storeRow = [&](size_t offsetBytes, Value row) {
            store(outputs() + offsetBytes + first * sizeof(uint32_t), broadcast(row, lanes_));
        };
        const auto storeIfWritten = [&](size_t offsetBytes, spv::BuiltIn builtIn) {
            if (const std::optional<Value> row = loaded.builtIn(builtIn)) storeRow(offsetBytes, *row);
        };
        constexpr std::array kIndices{spv::BuiltInPrimitivePointIndicesEXT, spv::BuiltInPrimitiveLineIndicesEXT,
                                      spv::BuiltInPrimitiveTriangleIndicesEXT};
        const uint32_t corners = cornersOf(shader_.reflection());
        // A point or a line repeats its last corner.
        for (uint32_t corner = 0; corner < 3; ++corner) {
            storeRow(offsetof(MeshOutputs, corners) + corner * sizeof(MeshOutputs::Row),
                     loaded.builtIn(kIndices[corners - 1], std::min(corner, corners - 1)).value_or(zero(kU32)));
        }
        storeIfWritten(offsetof(MeshOutputs, primitiveId), spv::BuiltInPrimitiveId);
        storeIfWritten(offsetof(MeshOutputs, layer), spv::BuiltInLayer);
        storeIfWritten(offsetof(MeshOutputs, viewportIndex), spv::BuiltInViewportIndex);
        storeIfWritten(offsetof(MeshOutputs, shadingRate), spv::BuiltInPrimitiveShadingRateKHR);
        storeIfWritten(offsetof(MeshOutputs, isCulled), spv::BuiltInCullPrimitiveEXT);
        storeLocations(locationsOf(shader_.reflection(), /*perPrimitive=*/true), loaded,
                       rowsOf(offsetof(MeshOutputs, ofPrimitives), first), lanes_);
    }

    const ShaderProgram& shader_;
    const uint32_t lanes_ = shader_.lanes();
    Function function_{signatureOf<MeshFunction>()};
    Pointer shared_;
};

void describePrimitives(const Reflection& mesh, const VaryingLayout& varyings, MeshRoutines& routines) {
    routines.corners = cornersOf(mesh);
    routines.writesPrimitiveId = mesh.writes(spv::BuiltInPrimitiveId);
    routines.cullsPrimitives = mesh.writes(spv::BuiltInCullPrimitiveEXT);
    for (const InterfaceSlot& slot : mesh.outputs) {
        if (!slot.perPrimitive || (varyings.locations >> slot.location & 1) == 0) continue;
        routines.primitiveWords.push_back(
            {slot.location, slot.component, static_cast<uint8_t>(varyings.slotOfLocation(slot.location))});
    }
    uint32_t copiedCorners = 0;
    if (mesh.writes(spv::BuiltInViewportIndex)) {
        routines.ownCorners = MeshRoutines::OwnCorners::All;
        copiedCorners = routines.corners;
    } else if (!routines.primitiveWords.empty() || mesh.writes(spv::BuiltInLayer) || varyings.hasShadingRate) {
        routines.ownCorners = MeshRoutines::OwnCorners::Provoking;
        copiedCorners = 1;
    }
    routines.elementsPerWorkgroup = std::max({mesh.outputVertices + copiedCorners * mesh.outputPrimitives,
                                              3 * mesh.outputPrimitives, routines.meshInvocations});
}

}  // namespace

uint32_t countWorkgroups(const MeshGrid& grid) {
    if (std::ranges::max(grid) > kMaxMeshGridSide) return 0;
    const uint64_t count = uint64_t{grid[0]} * grid[1] * grid[2];
    return count <= kMaxMeshGridWorkgroups ? count : 0;
}

uint32_t MeshShaders::corners() const { return cornersOf(mesh->reflection()); }

std::shared_ptr<const MeshRoutines> compileMeshRoutines(const MeshShaders& shaders, const ResourceLayout& layout,
                                                        const VaryingLayout& varyings, bool stipples) {
    const ShaderProgram& mesh = *shaders.mesh;
    const Reflection& reflection = mesh.reflection();
    if (std::max(reflection.outputVertices, reflection.outputPrimitives) > kMaxMeshOutputs) {
        rejectShader(formatText("a mesh of %u vertices and %u primitives exceeds the limit of %u of each",
                                reflection.outputVertices, reflection.outputPrimitives, kMaxMeshOutputs));
    }
    auto routines = std::make_shared<MeshRoutines>();
    auto vertices = std::make_shared<VertexRoutine>(describeVertices(reflection, varyings));
    vertices->writtenLocations = locationsOf(reflection, /*perPrimitive=*/false);
    vertices->hasSideEffects = reflection.hasSideEffects;
    routines->payloadBytes = reflection.payloadBytes;
    if (const ShaderProgram* task = shaders.task.get()) {
        routines->task = RoutineCache::get(task->hashWith(layout), "task", [&] { generateTask(*task, layout); });
        routines->taskInvocations = countInvocations(*task);
        routines->payloadBytes = std::max(routines->payloadBytes, task->reflection().payloadBytes);
        vertices->hasSideEffects |= task->reflection().hasSideEffects;
    }
    routines->payloadBytes = alignUp<uint32_t>(routines->payloadBytes, kCacheLineBytes);
    routines->vertices = std::move(vertices);
    routines->mesh = RoutineCache::get(mesh.hashWith(layout), "mesh", [&] { MeshGenerator(mesh).generate(layout); });
    routines->meshInvocations = countInvocations(mesh);
    describePrimitives(reflection, varyings, *routines);
    // A stippled line can become thousands of dashes, so each workgroup is then a batch of its own.
    if (stipples) routines->elementsPerWorkgroup = kMaxPieceElements;
    return routines;
}

}  // namespace frisket
