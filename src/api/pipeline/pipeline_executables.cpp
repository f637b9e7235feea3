// VK_KHR_pipeline_executable_properties. An executable is a routine, under the name that logs and profiles give it.
#include <array>
#include <cstdio>
#include <cstring>

#include "api/core/structures.h"
#include "api/entry_points.h"
#include "api/pipeline/pipeline.h"
#include "jit/routine.h"

namespace frisket::api {
namespace {

struct RoutineKind {
    std::string_view name;
    VkShaderStageFlags stages;
    const char* description;
};

constexpr RoutineKind kShaderKinds[] = {
    {"vertex", VK_SHADER_STAGE_VERTEX_BIT, "The vertex shader, with the conversion of its attributes"},
    {"control", VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, "The tessellation control shader"},
    {"evaluation", VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, "The tessellation evaluation shader"},
    {"geometry", VK_SHADER_STAGE_GEOMETRY_BIT, "The geometry shader"},
    {"task", VK_SHADER_STAGE_TASK_BIT_EXT, "The task shader"},
    {"mesh", VK_SHADER_STAGE_MESH_BIT_EXT, "The mesh shader, with the collection of its outputs"},
    {"fragment", VK_SHADER_STAGE_FRAGMENT_BIT, "The fragment shader, with the interpolation of its inputs"},
    {"compute", VK_SHADER_STAGE_COMPUTE_BIT, "The compute shader"},
    {"raygen", VK_SHADER_STAGE_RAYGEN_BIT_KHR, "A ray generation shader"},
    {"anyhit", VK_SHADER_STAGE_ANY_HIT_BIT_KHR, "An any-hit shader"},
    {"closesthit", VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, "A closest-hit shader"},
    {"miss", VK_SHADER_STAGE_MISS_BIT_KHR, "A miss shader"},
    {"intersection", VK_SHADER_STAGE_INTERSECTION_BIT_KHR, "An intersection shader"},
    {"callable", VK_SHADER_STAGE_CALLABLE_BIT_KHR, "A callable shader"},
};

RoutineKind kindOf(std::string_view label) {
    for (const RoutineKind& kind : kShaderKinds) {
        if (label.starts_with(kind.name)) return kind;
    }
    return {label, 0, "Fixed-function work, compiled for the pipeline's state"};
}

void setText(char (&field)[VK_MAX_DESCRIPTION_SIZE], const char* text) {
    std::snprintf(field, sizeof field, "%s", text);
}

jit::RoutinePtr routineOf(const VkPipelineExecutableInfoKHR& info) {
    return Pipeline::from(info.pipeline)->executables().at(info.executableIndex);
}

// Some programs, such as llama.cpp, read the statistics of every pipeline. That alone must not wait for LLVM.
size_t sizeOfCode(const VkPipelineExecutableInfoKHR& info) {
    const jit::RoutinePtr routine = routineOf(info);
    return Pipeline::from(info.pipeline)->capturesObjects() ? routine->objectFile().size()
                                                            : routine->image()->bytes.size();
}

}  // namespace

VkResult getPipelineExecutablePropertiesKHR(VkDevice /*device*/, const VkPipelineInfoKHR* info, uint32_t* count,
                                            VkPipelineExecutablePropertiesKHR* properties) {
    const auto describe = [&](VkPipelineExecutablePropertiesKHR& out, const jit::RoutinePtr& routine) {
        const std::string label = routine->label();
        const RoutineKind kind = kindOf(label);
        setText(out.name, label.c_str());
        setText(out.description, kind.description);
        out.stages = kind.stages;
        out.subgroupSize = kind.stages != 0 ? Pipeline::from(info->pipeline)->subgroupSize(kind.stages) : 0;
    };
    return enumerate(Pipeline::from(info->pipeline)->executables(), count, properties, describe);
}

VkResult getPipelineExecutableStatisticsKHR(VkDevice /*device*/, const VkPipelineExecutableInfoKHR* info,
                                            uint32_t* count, VkPipelineExecutableStatisticKHR* statistics) {
    const auto describe = [](VkPipelineExecutableStatisticKHR& out, size_t sizeBytes) {
        setText(out.name, "Object size");
        setText(out.description,
                "Bytes of the routine's object file: machine code, constants and relocations. Of its IR, if it is not "
                "optimised yet.");
        out.format = VK_PIPELINE_EXECUTABLE_STATISTIC_FORMAT_UINT64_KHR;
        out.value.u64 = sizeBytes;
    };
    return enumerate(std::array{sizeOfCode(*info)}, count, statistics, describe);
}

VkResult getPipelineExecutableInternalRepresentationsKHR(
    VkDevice /*device*/, const VkPipelineExecutableInfoKHR* info, uint32_t* count,
    VkPipelineExecutableInternalRepresentationKHR* representations) {
    bool isCut = false;
    const auto describe = [&](VkPipelineExecutableInternalRepresentationKHR& out, std::span<const std::byte> object) {
        setText(out.name, "Object file");
        setText(out.description, "The routine as a relocatable ELF file, which objdump can disassemble");
        out.isText = VK_FALSE;
        out.dataSize = out.pData ? std::min(out.dataSize, object.size()) : object.size();
        if (out.pData) std::memcpy(out.pData, object.data(), out.dataSize);
        isCut = out.dataSize < object.size();
    };
    const VkResult result = enumerate(std::array{routineOf(*info)->objectFile()}, count, representations, describe);
    return isCut ? VK_INCOMPLETE : result;
}

}  // namespace frisket::api
