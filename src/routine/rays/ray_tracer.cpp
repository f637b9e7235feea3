// OpTraceRayKHR is a ray query whose loop the driver writes: traversal stops at each candidate, any-hit and
// intersection shaders judge it, and at the end a closest-hit or a miss shader runs.
#include <algorithm>
#include <cstring>

#include "accel/structure.h"
#include "accel/traversal.h"
#include "routine/rays/ray_calls.h"

namespace frisket {

using accel::forEachLane;
using accel::Hit;
using accel::Lanes;

class RayTracer {
public:
    RayTracer(RayRoot& root, TraceOperands& operands, std::byte* payload, uint32_t payloadBytes)
        : operands_(operands),
          rays_(operands.rays),
          frame_{.root = &root, .payload = payload, .payloadBytes = payloadBytes, .tracer = this, .rays = &rays_} {}

    void trace(Lanes lanes) {
        rays_.progress.fill(accel::Progress::AtStart);
        rays_.committed.traits.fill(0);
        frame_.hit = &rays_.candidate;
        frame_.moreAttributes = &candidateAttributes_;
        const uint32_t extraFlags = frame_.root->pipeline->extraRayFlags();
        for (Lanes going = lanes; (going = accel::proceed(rays_, going, extraFlags)) != 0; going &= ~ended_) {
            findHitRecords(rays_.candidate, going);
            const Lanes boxes = going & lanesWith(rays_.candidate.traits, Hit::kBox);
            judge(going & ~boxes);
            callShaders(VK_SHADER_STAGE_INTERSECTION_BIT_KHR, frame_, boxes);
        }
        finish(lanes);
    }

    uint32_t report(const ReportOperands& report, Lanes lanes, uint32_t attributeWords) {
        Hit& hit = rays_.candidate;
        Lanes inSpan = 0;
        forEachLane(lanes, [&](uint32_t lane) {
            if (!(report.t[lane] >= rays_.tMin[lane] && report.t[lane] <= rays_.committed.t[lane])) return;
            inSpan |= 1U << lane;
            hit.t[lane] = report.t[lane];
            hit.traits[lane] = (hit.traits[lane] & (Hit::kBox | Hit::kOpaque)) | report.hitKind[lane]
                                                                                     << Hit::kKindShift;
            for (uint32_t word = 0; word < attributeWords; ++word) {
                if (word < 2) {
                    hit.barycentrics[word][lane] = std::bit_cast<float>(report.attributes[word][lane]);
                } else {
                    candidateAttributes_[word - 2][lane] = report.attributes[word][lane];
                }
            }
        });
        moreAttributeCount_ = std::max(moreAttributeCount_ + 2, attributeWords) - 2;
        const Lanes accepted = judge(inSpan);
        return accepted | (lanes & ended_) << accel::kPacketLanes;
    }

private:
    static Lanes lanesWith(const accel::Row<uint32_t>& row, uint32_t bits) {
        Lanes lanes = 0;
        for (uint32_t lane = 0; lane < accel::kPacketLanes; ++lane)
            lanes |= ((row[lane] & bits) != 0 ? 1U : 0U) << lane;
        return lanes;
    }

    // "Indexing Rules". Only four bits of the instruction's offset and stride count.
    void findHitRecords(const Hit& hit, Lanes lanes) {
        forEachLane(lanes, [&](uint32_t lane) {
            const accel::Instance& instance =
                accel::Structure(rays_.structureOf(lane)).instances()[hit.instanceItem[lane]];
            const uint32_t index = instance.recordOffset() + (operands_.recordOffset[lane] & 0xf) +
                                   hit.geometryIndex[lane] * (operands_.recordStride[lane] & 0xf);
            frame_.records[lane] = findRecord(frame_.root->launch.hit, index);
        });
    }

    // Commits the candidates that are opaque, or that no any-hit shader ignores, and returns their lanes.
    Lanes judge(Lanes lanes) {
        if (lanes == 0) return 0;
        frame_.ignoringLanes = frame_.terminatingLanes = 0;
        callShaders(VK_SHADER_STAGE_ANY_HIT_BIT_KHR, frame_, lanes & ~lanesWith(rays_.candidate.traits, Hit::kOpaque));
        const Lanes accepted = lanes & ~frame_.ignoringLanes;
        forEachLane(accepted, [&](uint32_t lane) { commit(lane); });
        ended_ |= accepted & (frame_.terminatingLanes | lanesWith(rays_.flags, accel::kRayTerminatesOnFirstHit));
        return accepted;
    }

    void commit(uint32_t lane) {
        for (uint32_t row = 0; row < accel::kHitRows; ++row) {
            const size_t offsetBytes = (row * accel::kPacketLanes + lane) * sizeof(uint32_t);
            std::memcpy(reinterpret_cast<std::byte*>(&rays_.committed) + offsetBytes,
                        reinterpret_cast<const std::byte*>(&rays_.candidate) + offsetBytes, sizeof(uint32_t));
        }
        for (uint32_t word = 0; word < moreAttributeCount_; ++word)
            committedAttributes_[word][lane] = candidateAttributes_[word][lane];
    }

    void finish(Lanes lanes) {
        frame_.hit = &rays_.committed;
        frame_.moreAttributes = &committedAttributes_;
        const Lanes hitting = lanes & lanesWith(rays_.committed.traits, Hit::kTriangle | Hit::kBox);
        const Lanes shaded = hitting & ~lanesWith(rays_.flags, accel::kRaySkipsClosestHit);
        findHitRecords(rays_.committed, shaded);
        callShaders(VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, frame_, shaded);
        forEachLane(lanes & ~hitting, [&](uint32_t lane) {
            frame_.records[lane] = findRecord(frame_.root->launch.miss, operands_.missIndex[lane] & 0xffff);
        });
        callShaders(VK_SHADER_STAGE_MISS_BIT_KHR, frame_, lanes & ~hitting);
    }

    const TraceOperands& operands_;
    accel::RayPacket& rays_;
    RayFrame frame_;
    Lanes ended_ = 0;
    uint32_t moreAttributeCount_ = 0;  // The most that an intersection shader has reported.
    MoreAttributes candidateAttributes_;
    MoreAttributes committedAttributes_;
};

void traceRays(const RayFrame& caller, TraceOperands& operands, Lanes lanes, std::byte* payload,
               uint32_t payloadBytes) noexcept {
    workForShader([&] { RayTracer(*caller.root, operands, payload, payloadBytes).trace(lanes); });
}

uint32_t reportIntersections(const RayFrame& caller, const ReportOperands& operands, Lanes lanes,
                             uint32_t attributeWords) noexcept {
    uint32_t results = lanes << accel::kPacketLanes;
    workForShader([&] { results = caller.tracer->report(operands, lanes, attributeWords); });
    return results;
}

}  // namespace frisket
