#include "render/geometry/geometry.h"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <vector>

#include "base/bits.h"
#include "base/float_mode.h"
#include "base/jobs/job_trace.h"
#include "base/jobs/thread_pool.h"
#include "render/geometry/amplification_queue.h"
#include "render/geometry/mesh/mesh_runner.h"
#include "render/geometry/transform_feedback.h"
#include "render/geometry/vertices/assembler.h"
#include "render/geometry/vertices/stream_outputs.h"
#include "render/geometry/vertices/vertex_stage.h"
#include "render/setup/primitive_stage.h"

namespace frisket {
namespace {

// Takes one batch at a time from assembly to bins. Its arrays are large, but only what a draw uses is ever touched.
class GeometryWorker {
public:
    void begin(Bins& bins, const VkRect2D& renderArea) {
        records_.reset(bins.memory());
        varyings_.reset(bins.memory());
        lists_.reset(bins.memory());
        captured_.clear();
        binner_.begin(bins.grid(), lists_);
        primitiveStage_.begin(renderArea, bins.grid().layers);
    }

    std::vector<DrawPiece>& pieces() { return pieces_; }

    std::span<const TileRun> runBatch(std::span<const GeometryDraw> draws) {
        for (const DrawPiece& piece : pieces_) runPiece(draws[piece.draw], piece);
        return binner_.endBatch();
    }

    void prepare(const GeometryDraw& draw, AmplifiedPiece& prepared) {
        if (draw.mesh) {
            prepared.tasks.run(draw, prepared.piece);
            prepared.itemCount = prepared.tasks.meshCount();
        } else {
            prepareTessGeometry(draw, prepared.piece, prepared.tessGeometry);
            prepared.itemCount = prepared.tessGeometry.invocationCount;
        }
    }

    std::span<const TileRun> runAmplifiedBatch(const GeometryDraw& draw, const AmplifiedBatch& batch, uint32_t number) {
        const AmplifiedPiece& prepared = batch.prepared;
        if (draw.mesh) {
            meshRunner_.runForTasks(draw, prepared.piece, prepared.tasks, batch.firstItem, batch.endItem);
            finishMeshes(draw, prepared.piece);
        } else {
            runTessGeometry(draw, prepared.piece, {prepared.tessGeometry, batch.firstItem, batch.endItem}, number);
        }
        return binner_.endBatch();
    }

    // What the batches have captured, for the caller to take.
    std::vector<CapturedPrimitives>& captured() { return captured_; }
    double& stippleCounter() { return primitiveStage_.stippleCounter(); }

private:
    static uint32_t varyingBytes(const GeometryDraw& draw) {
        return draw.vertexRoutine->varyings.slotCount() * VaryingLayout::kSlotBytes;
    }

    BinOffset keep(std::span<const uint32_t> words) {
        const BinOffset offset = lists_.allocate(alignUp(words.size_bytes(), 16));
        std::ranges::copy(words, reinterpret_cast<uint32_t*>(lists_.base() + offset));
        return offset;
    }

    // Copies varyings to bin memory, where they stay if `rasterize` finds a use for them.
    VaryingStore reserveVaryings(const GeometryDraw& draw, std::span<const VertexSlot> slots) {
        const VaryingStore varyings{varyings_.reserve(slots.size_bytes()), varyingBytes(draw)};
        std::ranges::copy(slots, reinterpret_cast<VertexSlot*>(varyings_.base() + varyings.first));
        return varyings;
    }

    void prepareTessGeometry(const GeometryDraw& draw, const DrawPiece& piece, TessGeometryPiece& prepared) {
        assembler_.assembleWhole(draw.call, piece, prepared.primitives);
        countInput(draw, prepared.primitives.labels.size());
        prepared.view = piece.view;
        prepared.vertexCount = assembler_.vertexCount();
        prepared.vertices.reset(prepared.vertexCount, draw.tessGeometry->vertexSlots);
        vertexStage_.shade(draw, piece.view, prepared.vertexCount, prepared.vertices);
        tessGeometryRunner_.prepare(draw, prepared);
    }

    void runTessGeometry(const GeometryDraw& draw, const DrawPiece& piece, const TessGeometryBatch& batch,
                         uint32_t number) {
        results_.begin(draw);
        tessGeometryRunner_.run(draw, batch, results_);
        for (uint32_t stream = 0; stream < kMaxVertexStreams; ++stream) {
            if (results_.primitivesIn(stream) == 0) continue;
            countOutput(draw, stream, results_.primitivesIn(stream));
            if (draw.call.streams == nullptr || draw.call.streams->buffers == nullptr) continue;
            const auto* words = reinterpret_cast<const uint32_t*>(lists_.base() + keep(results_.capturedWords(stream)));
            captured_.push_back({&draw, number, stream, results_.primitivesIn(stream), results_.corners(), words});
        }
        if (results_.primitives().empty()) return;
        rasterize({draw, piece.draw, piece.view, results_.vertexCount(), reserveVaryings(draw, results_.varyings()),
                   results_.primitives(), results_.continuesStrip()});
    }

    void finishMeshes(const GeometryDraw& draw, const DrawPiece& piece) {
        static constexpr std::array<bool, kMaxPieceElements> kNoStrips{};
        const std::span<AssembledPrimitive> primitives = meshRunner_.primitives();
        if (draw.call.streams != nullptr && draw.call.streams->meshQuery != nullptr)
            draw.call.streams->meshQuery->generatedPrimitives.fetch_add(primitives.size(), std::memory_order_relaxed);
        countClipping(draw, primitives.size());
        if (!draw.rasterizes || primitives.empty()) return;
        rasterize({draw, piece.draw, piece.view, meshRunner_.vertexCount(),
                   reserveVaryings(draw, meshRunner_.varyings()), primitives, kNoStrips.data()});
    }

    void runPiece(const GeometryDraw& draw, const DrawPiece& piece) {
        if (draw.mesh) {
            meshRunner_.runWithoutTasks(draw, piece);
            return finishMeshes(draw, piece);
        }
        assembler_.assemble(draw.call, piece);
        countInput(draw, assembler_.primitives().size());
        countOutput(draw, 0, assembler_.primitives().size());
        const uint32_t vertexCount = assembler_.vertexCount();
        const uint32_t strideBytes = varyingBytes(draw);
        const VaryingStore varyings{varyings_.reserve(size_t{vertexCount} * strideBytes), strideBytes};
        vertexStage_.shade(draw, piece.view, vertexCount,
                           reinterpret_cast<VertexSlot*>(varyings_.base() + varyings.first));
        if (draw.rasterizes) rasterize({draw, piece.draw, piece.view, vertexCount, varyings, assembler_.primitives()});
    }

    void rasterize(const ShadedPiece& piece) {
        if (!primitiveStage_.run(piece)) return;
        varyings_.commit(size_t{piece.vertexCount} * piece.varyings.strideBytes);
        binner_.endDraw(piece.drawNumber);
    }

    void countInput(const GeometryDraw& draw, size_t primitives) const {
        DrawCounters* counters = draw.call.statistics;
        if (counters == nullptr) return;
        counters->inputVertices.fetch_add(assembler_.elementCount(), std::memory_order_relaxed);
        counters->inputPrimitives.fetch_add(primitives, std::memory_order_relaxed);
        counters->vertexInvocations.fetch_add(assembler_.vertexCount(), std::memory_order_relaxed);
    }

    static void countOutput(const GeometryDraw& draw, uint32_t stream, size_t primitives) {
        if (const StreamOutputs* streams = draw.call.streams) {
            DrawCounters* feedback = streams->buffers != nullptr ? streams->feedbackQueries[stream] : nullptr;
            for (DrawCounters* query : {feedback, streams->generatedQueries[stream]}) {
                if (query != nullptr) query->generatedPrimitives.fetch_add(primitives, std::memory_order_relaxed);
            }
        }
        if (stream == draw.call.state->rasterization.rasterizationStream) countClipping(draw, primitives);
    }

    static void countClipping(const GeometryDraw& draw, size_t primitives) {
        DrawCounters* counters = draw.call.statistics;
        if (counters == nullptr || draw.call.state->primitives.rasterizerDiscardEnable) return;
        // The specification lets a primitive count once as output of clipping, whatever became of it.
        counters->clippingInvocations.fetch_add(primitives, std::memory_order_relaxed);
        counters->clippingPrimitives.fetch_add(primitives, std::memory_order_relaxed);
    }

    VertexArrays vertices_;
    BinArena records_;
    BinArena varyings_;
    BinArena lists_;
    Binner binner_;
    Assembler assembler_{vertices_};
    VertexStage vertexStage_{vertices_};
    PrimitiveStage primitiveStage_{vertices_, records_, binner_};
    std::vector<DrawPiece> pieces_;  // of the current batch
    TessGeometryRunner tessGeometryRunner_;
    TessGeometryResults results_{vertices_};
    MeshRunner meshRunner_{vertices_};
    std::vector<CapturedPrimitives> captured_;
};

// The most bin memory that a batch can take, which is in proportion to the number of its primitives.
size_t mostBytesOf(std::span<const GeometryDraw> draws, std::span<const DrawPiece> pieces, uint32_t maxPrimitives) {
    size_t primitives = 0;
    for (const DrawPiece& piece : pieces) {
        if (const MeshRoutines* mesh = draws[piece.draw].mesh) {
            primitives += size_t{piece.end - piece.begin} * mesh->elementsPerWorkgroup;
            continue;
        }
        const uint32_t step = std::max<uint32_t>(topologyOf(*draws[piece.draw].call.state).step, 1);
        primitives += size_t{divideRoundingUp(piece.end - piece.begin, step)} * piece.instanceCount;
    }
    return BinMemory::kMaxBatchBytes * std::min<size_t>(primitives, maxPrimitives) / maxPrimitives;
}

}  // namespace

class Geometry::Impl {
public:
    explicit Impl(ThreadPool& threads) : threads_(threads), workers_(threads.workerCount()) {}

    void beginPass(const VkRect2D& renderArea) {
        renderArea_ = renderArea;
        amplified_.clear();
        hasFailed_ = false;
        runningBytes_ = 0;
    }

    bool bin(std::span<const GeometryDraw> draws, GeometryPosition& position, Bins& bins) {
        bins_ = &bins;
        batches_.clear();
        ++round_;
        DrawSplitter splitter(draws, position, bins.grid());
        if (amplified_.isEmpty() && isOneBatch(draws, position)) {
            const FloatModeGuard floatMode;
            while (step(draws, splitter, 0)) {
            }
        } else {
            threads_.parallelWhile([&](uint32_t worker) { return step(draws, splitter, worker); });
        }
        bins.sortIntoTiles(batches_, threads_);
        writeFeedback();
        return splitter.isDone() && amplified_.isEmpty();
    }

private:
    using Lock = std::unique_lock<std::mutex>;

    struct WorkerSlot {
        std::unique_ptr<GeometryWorker> worker;  // made on its own thread, when that first has work
        uint64_t round = 0;
    };

    bool isOneBatch(std::span<const GeometryDraw> draws, GeometryPosition position) {
        DrawSplitter trial(draws, position, bins_->grid());
        trial.nextBatch(workerAt(0).pieces());
        return trial.isDone();
    }

    GeometryWorker& workerAt(uint32_t index) {
        WorkerSlot& slot = workers_[index];
        if (!slot.worker) slot.worker = std::make_unique_for_overwrite<GeometryWorker>();
        if (slot.round != round_) slot.worker->begin(*bins_, renderArea_);
        slot.round = round_;
        return *slot.worker;
    }

    // Runs one batch, or prepares one piece. Batches are numbered as they are taken, and none is abandoned when the
    // bins fill up. So the bins hold the primitives in their order and without gaps, and no vertex shader has its side
    // effects twice.
    bool step(std::span<const GeometryDraw> draws, DrawSplitter& splitter, uint32_t workerIndex) {
        GeometryWorker& worker = workerAt(workerIndex);
        Lock lock(mutex_);
        while (!hasFailed_ && !bins_->memory().isAtCap() && batches_.size() < kMaxBatches) {
            const bool isAdmitted = bins_->memory().admitsBatch(runningBytes_);
            if (isAdmitted && amplified_.hasBatch()) {
                runAmplifiedBatch(draws, amplified_.takeBatch(draws, splitter.maxPrimitives()), worker, lock);
            } else if (splitter.isAtAmplifiedDraw() && amplified_.size() < 2 * workers_.size()) {
                if (const auto piece = splitter.nextSinglePiece()) prepare(draws[piece->draw], *piece, worker, lock);
            } else if (!isAdmitted || !amplified_.isEmpty()) {
                progressed_.wait(lock);
                continue;
            } else if (!splitter.isDone()) {
                runBatch(draws, splitter, worker, lock);
            } else {
                break;
            }
            return true;
        }
        return false;
    }

    // Runs work that takes at most that much bin memory, while the other workers go on.
    void runUnlocked(Lock& lock, size_t mostBytes, FunctionRef<void()> work) {
        runningBytes_ += mostBytes;
        lock.unlock();
        try {
            work();
        } catch (...) {
            lock.lock();
            hasFailed_ = true;
            progressed_.notify_all();
            throw;
        }
        lock.lock();
        runningBytes_ -= mostBytes;
        progressed_.notify_all();
    }

    void runBatch(std::span<const GeometryDraw> draws, DrawSplitter& splitter, GeometryWorker& worker, Lock& lock) {
        size_t mostBytes = 0;
        {
            const TraceSlice slice(threads_.trace(), TraceSlice::Kind::Lock, "cutting a batch");
            splitter.nextBatch(worker.pieces());
            // With few threads there is room for the largest batches, so nothing need be counted.
            if (!bins_->memory().admitsBatch((workers_.size() - 1) * BinMemory::kMaxBatchBytes))
                mostBytes = mostBytesOf(draws, worker.pieces(), splitter.maxPrimitives());
        }
        const size_t number = batches_.size();
        batches_.emplace_back();
        std::span<const TileRun> runs;
        runUnlocked(lock, mostBytes, [&] { runs = worker.runBatch(draws); });
        batches_[number] = runs;
    }

    void prepare(const GeometryDraw& draw, const DrawPiece& piece, GeometryWorker& worker, Lock& lock) {
        AmplifiedPiece& prepared = amplified_.add(piece);
        runUnlocked(lock, 0, [&] { worker.prepare(draw, prepared); });
        amplified_.markPrepared(prepared);
    }

    void runAmplifiedBatch(std::span<const GeometryDraw> draws, const AmplifiedBatch& batch, GeometryWorker& worker,
                           Lock& lock) {
        const GeometryDraw& draw = draws[batch.prepared.piece.draw];
        const size_t number = batches_.size();
        batches_.emplace_back();
        std::span<const TileRun> runs;
        const auto run = [&] { runs = worker.runAmplifiedBatch(draw, batch, number); };
        // The stipple of a strip goes on from one batch to the next, so these run one at a time.
        if (draw.call.state->primitives.stippledLineEnable && draw.tessGeometry && draw.tessGeometry->corners == 0) {
            worker.stippleCounter() = stippleCounter_;
            run();
            stippleCounter_ = worker.stippleCounter();
        } else {
            runUnlocked(lock, BinMemory::kMaxBatchBytes, run);
        }
        batches_[number] = runs;
        AmplificationQueue::finish(batch);
    }

    void writeFeedback() {
        std::vector<CapturedPrimitives> captured;
        for (const WorkerSlot& slot : workers_) {
            if (slot.round != round_) continue;
            captured.insert(captured.end(), slot.worker->captured().begin(), slot.worker->captured().end());
        }
        if (!captured.empty()) writeCapturedPrimitives(captured, threads_);
    }

    // Batches that are wholly culled take no bin memory, and would otherwise be listed without end.
    static constexpr size_t kMaxBatches = size_t{1} << 16;

    ThreadPool& threads_;
    Bins* bins_ = nullptr;
    VkRect2D renderArea_{};
    std::vector<WorkerSlot> workers_;
    uint64_t round_ = 0;
    std::mutex mutex_;  // guards the splitter and all that follows
    std::vector<std::span<const TileRun>> batches_;
    AmplificationQueue amplified_;
    size_t runningBytes_ = 0;  // the most bin memory that the running batches can take
    std::condition_variable progressed_;
    bool hasFailed_ = false;
    double stippleCounter_ = 0;
};

Geometry::Geometry(ThreadPool& threads) : impl_(std::make_unique<Impl>(threads)) {}

Geometry::~Geometry() = default;

void Geometry::beginPass(const VkRect2D& renderArea) { impl_->beginPass(renderArea); }

bool Geometry::bin(std::span<const GeometryDraw> draws, GeometryPosition& position, Bins& bins) {
    return impl_->bin(draws, position, bins);
}

}  // namespace frisket
