// The shaders of a graphics pipeline, and the routines compiled from them for each state that they are drawn with.
#pragma once

#include <array>
#include <memory>
#include <mutex>
#include <unordered_map>

#include "base/hash.h"
#include "render/description/pass.h"
#include "routine/mesh_routines.h"
#include "routine/resource_use.h"
#include "routine/target_formats.h"
#include "routine/tess_geometry_routines.h"
#include "shader/description/resources.h"
#include "shader/program/program.h"
#include "state/state_snapshot.h"

namespace frisket {

struct DrawRoutines;

// Safe to use from several threads.
class GraphicsProgram {
public:
    // `fragment` may be null. So may `vertex`, if there is a mesh shader or the program serves only for prepareShaders.
    GraphicsProgram(std::shared_ptr<const ShaderProgram> vertex, std::shared_ptr<const ShaderProgram> fragment,
                    ResourceLayout layout, TessGeometryShaders tessGeometry = {}, MeshShaders mesh = {});
    ~GraphicsProgram();

    // Generates the routines that a draw with this state would need, and throws if a shader cannot be compiled.
    // Machine code is made when a draw runs.
    void prepare(const StateSnapshot& state, const TargetFormats& targets) const { routines(state, targets, false); }
    // The same for the shaders' own routines alone, which is all that a library can know.
    void prepareShaders(const StateSnapshot& state, const TargetFormats& targets) const;

    // `countsInvocations` keeps a fragment shader whose results nothing uses, for a statistics query.
    // `isInspected` gives the same results without the shortcuts that would hide a sample's fate.
    const DrawRoutines& routines(const StateSnapshot& state, const TargetFormats& targets, bool countsInvocations,
                                 bool isInspected = false) const;
    // The same, but made anew and not kept, so that it asks the code cache for every routine.
    std::unique_ptr<DrawRoutines> makeRoutines(const StateSnapshot& state, const TargetFormats& targets,
                                               bool countsInvocations = false, bool isInspected = false) const;

    // In the order in which they run. A stage that it lacks is null.
    std::array<const ShaderProgram*, 7> shaders() const {
        return {mesh_.task.get(),
                mesh_.mesh.get(),
                vertex_.get(),
                tessGeometry_.control.get(),
                tessGeometry_.evaluation.get(),
                tessGeometry_.geometry.get(),
                fragment_.get()};
    }

    // Of the shaders before the rasterizer, and of the one after it.
    const ResourceUse& geometryUse() const { return geometryUse_; }
    const ResourceUse& fragmentUse() const { return fragmentUse_; }

private:
    const Reflection& lastShader() const;  // before the rasterizer
    uint32_t cornersWith(const StateSnapshot& state) const;
    void addGeometryStages(DrawRoutines& routines, const StateSnapshot& state, const VaryingLayout& varyings,
                           bool stipples) const;

    std::shared_ptr<const ShaderProgram> vertex_;
    std::shared_ptr<const ShaderProgram> fragment_;
    TessGeometryShaders tessGeometry_;
    MeshShaders mesh_;
    ResourceLayout layout_;
    ResourceUse geometryUse_{{vertex_.get(), tessGeometry_.control.get(), tessGeometry_.evaluation.get(),
                              tessGeometry_.geometry.get(), mesh_.task.get(), mesh_.mesh.get()},
                             layout_};
    ResourceUse fragmentUse_{{fragment_.get()}, layout_};

    mutable std::mutex mutex_;
    mutable std::unordered_map<Hash128, std::unique_ptr<DrawRoutines>> variants_;
};

}  // namespace frisket
