// The four parts of a graphics pipeline. A library holds some of them, and a pipeline that can draw holds all it needs.
#pragma once

#include <memory>
#include <span>

#include "api/descriptor/descriptor_set_layout.h"
#include "routine/mesh_routines.h"
#include "routine/target_formats.h"
#include "routine/tess_geometry_routines.h"
#include "shader/program/program.h"
#include "state/state_table.h"

namespace frisket::api {

struct GraphicsParts {
    VkGraphicsPipelineLibraryFlagsEXT present = 0;
    GraphicsState state;
    StateSet dynamicStates;
    std::shared_ptr<const ShaderProgram> vertexShader;
    TessGeometryShaders stageShaders;
    MeshShaders meshShaders;
    std::shared_ptr<const ShaderProgram> fragmentShader;
    SetLayouts sets;
    TargetFormats targets;

    // When no fragment can ever be made, the fragment shader and the output are ignored.
    bool discardsAlways() const;
};

// Joins the parts that the info describes itself with those of the libraries that it names.
GraphicsParts gatherParts(const VkGraphicsPipelineCreateInfo& info);

std::span<const VkPipeline> librariesOf(const VkGraphicsPipelineCreateInfo& info);

// The stages of the info itself. A library without shaders may have garbage there.
std::span<const VkPipelineShaderStageCreateInfo> ownStages(const VkGraphicsPipelineCreateInfo& info);

// A guess stands in for dynamic state, and for the parts that a library lacks. A wrong one costs a second compilation,
// at the first draw.
GraphicsState likelyState(const GraphicsParts& parts);

// What the shaders of a pipeline, or a shader object, are compiled against.
ResourceLayout resourceLayout(const Device& device, const SetLayouts& sets, bool asksForRobustBuffers);

}  // namespace frisket::api
