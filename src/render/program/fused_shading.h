// The fused fragment routines that one combination of a shader and its state can earn.
//
// A draw begins with the shader's separate routine, which calls the colour routine. A fused routine has both in one,
// and comes in three forms. Each is earned by the time of the shading that it would take over:
//
//     narrow   for short lists of blocks, which would leave the lanes of a wide routine idle
//     wide     up to four times the lanes. A shader is mostly one long chain of dependent instructions, and several
//              chains side by side keep the CPU's units busier.
//     bands    as wide, but only for bands, which need far fewer loads and stores
//
// So a pass of large triangles compiles only the last, and a dense mesh does without it. All give the same bits.
#pragma once

#include <array>
#include <optional>

#include "base/clock.h"
#include "routine/earned_routine.h"
#include "routine/fragment_routine.h"

namespace frisket {

// What shades one list of blocks.
struct ShadingEntries {
    FragmentFn* loose = nullptr;
    FragmentFn* bands = nullptr;  // may be null
    uint32_t quadsPerVector = 0;
    uint32_t quadsPerBand = 0;  // zero without a routine for bands
};

// The best that a draw had when its tiles began.
struct DrawShading {
    static constexpr uint32_t kLongListBlocks = 4;

    ShadingEntries shortLists;
    ShadingEntries longLists;
    bool callsColorRoutine = false;
    bool mayWiden = false;  // a wide form is still to come
};

// Thread-safe, but for allow().
class FusedShading {
public:
    // One call of a draw's routines.
    struct Work {
        bool isOfLongList;
        uint32_t blocks;
        uint32_t looseQuads;
        uint32_t bandQuads;
    };

    // Without this call nothing is ever fused. All that is passed but the key must outlive it.
    void allow(const jit::Routine& separate, const ShaderProgram& shader, const ResourceLayout& layout,
               const FragmentKey& fusedKey);

    // The fused routines that are ready, and `separate` in the place of the others.
    DrawShading best(const jit::Routine& separate, uint32_t quadsPerVector);
    // The same for one list. A pass can be long, so this takes up the wide forms that have come since.
    ShadingEntries forList(const DrawShading& draw, bool isLong) {
        return !isLong ? draw.shortLists : draw.mayWiden ? widen(draw.longLists) : draw.longLists;
    }

    // Runs `shade`, and counts its time towards the forms that could have done it. That is CPU time: a worker that
    // waits for a core, behind LLVM or another process, earns nothing meanwhile.
    template <typename Shade>
    void measure(const Work& work, Shade shade) {
        const uint32_t weight = timingWeight(work);
        if (weight == 0) return shade();
        const uint64_t startNs = readClockNs(CLOCK_THREAD_CPUTIME_ID);
        shade();
        addTime(work, weight * (readClockNs(CLOCK_THREAD_CPUTIME_ID) - startNs));
    }

private:
    enum Form { kNarrow, kWide, kBands, kFormCount };

    struct Recipe {
        const ShaderProgram& shader;
        const ResourceLayout& layout;
        FragmentKey key;
    };

    // How many calls this one's time stands for, or zero if it is not to be timed.
    uint32_t timingWeight(const Work& work) const;
    void addTime(const Work& work, uint64_t timeNs);
    ShadingEntries widen(ShadingEntries entries);
    FragmentFn* entry(Form form);
    jit::RoutinePtr compile(Form form, OnMiss onMiss);

    std::optional<Recipe> recipe_;
    uint32_t wideLanes_ = 0;  // zero for a shader that could tell the difference
    std::array<EarnedRoutine, kFormCount> forms_;
};

}  // namespace frisket
