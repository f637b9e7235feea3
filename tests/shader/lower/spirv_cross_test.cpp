// Our parser and our reflection, checked against SPIRV-Cross, which shares no code with them.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <set>
#include <spirv/unified1/spirv.hpp>  // Ahead of the older copy that SPIRV-Cross brings.
#include <spirv_cross.hpp>

#include "shader/program/program.h"
#include "shader/spirv/module.h"
#include "support/shaders.h"

namespace frisket {
namespace {

using Kind = ShaderType::Kind;
using spirv_cross::SPIRType;

struct TheirCompiler : spirv_cross::Compiler {
    using Compiler::Compiler;
    using Compiler::evaluate_constant_u32;
};

class Comparison {
public:
    explicit Comparison(const std::vector<uint32_t>& spirv)
        : theirs_(spirv),
          // Execution models are numbered as the bits of the stages are.
          ours_({static_cast<VkShaderStageFlagBits>(1U << theirs_.get_execution_model()), spirv}) {}

    void run() const {
        const spirv_cross::ShaderResources all = theirs_.get_shader_resources();
        for (const auto* resources :
             {&all.uniform_buffers, &all.storage_buffers, &all.push_constant_buffers, &all.sampled_images,
              &all.separate_images, &all.separate_samplers, &all.storage_images, &all.subpass_inputs, &all.stage_inputs,
              &all.stage_outputs}) {
            for (const spirv_cross::Resource& resource : *resources) compareVariable(resource);
        }
        compareSlots(ours_.reflection().inputs, all.stage_inputs);
        compareSlots(ours_.reflection().outputs, all.stage_outputs);
        compareModes();
    }

private:
    void compareVariable(const spirv_cross::Resource& resource) const {
        SCOPED_TRACE(resource.name);
        const Module& module = ours_.module();
        for (const spv::Decoration decoration :
             {spv::DecorationDescriptorSet, spv::DecorationBinding, spv::DecorationLocation, spv::DecorationComponent,
              spv::DecorationIndex, spv::DecorationInputAttachmentIndex}) {
            EXPECT_EQ(module.decorations.find(resource.id, decoration).value_or(0),
                      theirs_.get_decoration(resource.id, decoration));
        }
        const ShaderType& pointer = *module.variables.at(resource.id).type;
        EXPECT_EQ(pointer.storageClass, theirs_.get_storage_class(resource.id));
        compareType(*pointer.element, theirs_.get_type(resource.type_id).parent_type);
    }

    void compareType(const ShaderType& ours, Id id) const {
        ASSERT_EQ(ours.id, id);
        const SPIRType& theirs = theirs_.get_type(id);
        if (ours.kind == Kind::Pointer) return;
        ASSERT_EQ(ours.isArray(), !theirs.array.empty());
        if (ours.isArray()) return compareArray(ours, theirs);
        switch (theirs.basetype) {
            case SPIRType::Struct: return compareMembers(ours, theirs);
            case SPIRType::Image:
            case SPIRType::SampledImage: return compareImage(ours, theirs);
            case SPIRType::Sampler: EXPECT_EQ(ours.kind, Kind::Sampler); return;
            default:
                EXPECT_EQ(ours.bits, theirs.width);
                EXPECT_EQ(ours.isSigned, theirs.basetype == spirv_cross::to_signed_basetype(theirs.width));
                EXPECT_EQ(ours.componentCount, theirs.vecsize * theirs.columns);
        }
    }

    void compareArray(const ShaderType& ours, const SPIRType& theirs) const {
        const uint32_t length =
            theirs.array_size_literal.back() ? theirs.array.back() : theirs_.evaluate_constant_u32(theirs.array.back());
        EXPECT_EQ(ours.kind == Kind::Array ? ours.length : 0, length);
        EXPECT_EQ(ours.strideBytes, theirs_.get_decoration(ours.id, spv::DecorationArrayStride));
        compareType(*ours.element, theirs.parent_type);
    }

    void compareMembers(const ShaderType& ours, const SPIRType& theirs) const {
        ASSERT_EQ(ours.members.size(), theirs.member_types.size());
        for (uint32_t i = 0; i < ours.members.size(); ++i) {
            const ShaderType::Member& member = ours.members[i];
            const bool hasMatrix = theirs_.has_member_decoration(ours.id, i, spv::DecorationMatrixStride);
            EXPECT_EQ(member.offsetBytes, theirs_.get_member_decoration(ours.id, i, spv::DecorationOffset));
            EXPECT_EQ(member.rowMajor, theirs_.has_member_decoration(ours.id, i, spv::DecorationRowMajor));
            EXPECT_EQ(member.matrixStrideBytes, hasMatrix ? theirs_.type_struct_member_matrix_stride(theirs, i) : 0);
            compareType(*member.type, theirs.member_types[i]);
        }
    }

    static void compareImage(const ShaderType& ours, const SPIRType& theirs) {
        EXPECT_EQ(ours.kind, theirs.basetype == SPIRType::Image ? Kind::Image : Kind::SampledImage);
        EXPECT_EQ(ours.element->id, uint32_t{theirs.image.type});
        EXPECT_EQ(ours.image.dim, theirs.image.dim);
        EXPECT_EQ(ours.image.arrayed, theirs.image.arrayed);
        EXPECT_EQ(ours.image.multisampled, theirs.image.ms);
    }

    // We list only the words that matter. Each lies in the variable that begins at or before it, and is read like it.
    void compareSlots(const std::vector<InterfaceSlot>& slots,
                      const spirv_cross::SmallVector<spirv_cross::Resource>& variables) const {
        std::map<uint32_t, Id> byFirstWord;
        for (const spirv_cross::Resource& variable : variables) {
            const uint32_t location = theirs_.get_decoration(variable.id, spv::DecorationLocation);
            byFirstWord[location * 4 + theirs_.get_decoration(variable.id, spv::DecorationComponent)] = variable.id;
        }
        for (const InterfaceSlot& slot : slots) {
            auto next = byFirstWord.upper_bound(slot.word());
            ASSERT_NE(next, byFirstWord.begin()) << "word " << slot.word();
            const Id variable = (--next)->second;
            const SPIRType::BaseType type = theirs_.get_type_from_variable(variable).basetype;
            if (type == SPIRType::Struct) continue;
            EXPECT_EQ(slot.isFloat, type == SPIRType::Float || type == SPIRType::Half);
            EXPECT_EQ(slot.interpolation == Interpolation::Flat,
                      !slot.isFloat || theirs_.has_decoration(variable, spv::DecorationFlat));
            EXPECT_EQ(slot.sampling == Sampling::Centroid, theirs_.has_decoration(variable, spv::DecorationCentroid));
        }
    }

    void compareModes() const {
        const Reflection& reflection = ours_.reflection();
        std::set<uint32_t> modes;
        theirs_.get_execution_mode_bitset().for_each_bit([&](uint32_t mode) { modes.insert(mode); });
        EXPECT_EQ(std::set<uint32_t>(reflection.modes.begin(), reflection.modes.end()), modes);
        EXPECT_EQ(reflection.outputVertices, theirs_.get_execution_mode_argument(spv::ExecutionModeOutputVertices));
        if (ours_.stage() != VK_SHADER_STAGE_COMPUTE_BIT) return;
        for (uint32_t axis = 0; axis < 3; ++axis) {
            EXPECT_EQ(reflection.workgroupSize[axis],
                      theirs_.get_execution_mode_argument(spv::ExecutionModeLocalSize, axis));
        }
    }

    TheirCompiler theirs_;
    ShaderProgram ours_;
};

TEST(SpirvCross, AgreesOnResourcesAndTheirLayouts) {
    Comparison(test::compileToSpirv(VK_SHADER_STAGE_COMPUTE_BIT, R"(
        #extension GL_EXT_scalar_block_layout : require
        #extension GL_EXT_shader_explicit_arithmetic_types : require
        layout(local_size_x = 3, local_size_y = 5, local_size_z = 2) in;
        layout(constant_id = 0) const int kCount = 3;
        struct Item { mat2x3 turn; i16vec3 place; uint8_t flags[5]; double weight; };
        layout(set = 1, binding = 2, std140, row_major) uniform U { Item items[kCount * 2][3]; mat3x2 last; } u[2];
        layout(set = 2, binding = 7, scalar) buffer S { layout(offset = 12) f16vec3 first; Item rest[]; };
        layout(push_constant) uniform P { layout(offset = 16) u64vec2 wide; };
        layout(binding = 0) uniform isampler2DMSArray many[4];
        layout(binding = 1) uniform textureCubeArray cubes;
        layout(binding = 2) uniform sampler separate;
        layout(binding = 3, r32ui) uniform uimageBuffer texels;
        void main() { rest[uint(wide.x)] = u[1].items[2][1]; })"))
        .run();
}

TEST(SpirvCross, AgreesOnTheInterfaceOfAStage) {
    Comparison(test::compileToSpirv(VK_SHADER_STAGE_FRAGMENT_BIT, R"(
        layout(early_fragment_tests) in;
        layout(location = 1) centroid in vec2 a;
        layout(location = 2, component = 1) flat in ivec2 b;
        layout(location = 3) flat in dvec3 c;
        layout(location = 5) flat in mat2 d;
        layout(input_attachment_index = 3, binding = 0) uniform usubpassInput before;
        layout(location = 0) out vec4 color;
        layout(location = 2) out uvec4 ids;
        void main() { color = vec4(d * a, b.y, c.z); ids = subpassLoad(before); })"))
        .run();
}

// With its #include lines replaced by the files that they name.
std::string readGlsl(const std::filesystem::path& path) {
    std::ifstream file(path);
    std::string source;
    for (std::string line; std::getline(file, line);) {
        if (!line.starts_with("#include")) {
            source += line + "\n";
            continue;
        }
        const std::string name = line.substr(line.find('"') + 1, line.rfind('"') - line.find('"') - 1);
        const std::filesystem::path beside = path.parent_path() / name;
        source += readGlsl(exists(beside) ? beside : std::filesystem::path(GALLERY_SHADER_DIR) / name);
    }
    return source;
}

TEST(SpirvCross, AgreesOnEveryShaderOfTheGallery) {
    const std::map<std::string, VkShaderStageFlagBits> stages{{".vert", VK_SHADER_STAGE_VERTEX_BIT},
                                                              {".frag", VK_SHADER_STAGE_FRAGMENT_BIT},
                                                              {".comp", VK_SHADER_STAGE_COMPUTE_BIT}};
    int count = 0;
    for (const auto& file : std::filesystem::recursive_directory_iterator(GALLERY_SHADER_DIR)) {
        const auto stage = stages.find(file.path().extension());
        if (stage == stages.end()) continue;
        SCOPED_TRACE(file.path());
        Comparison(test::compileToSpirv(stage->second, readGlsl(file))).run();
        ++count;
    }
    EXPECT_GT(count, 10);
}

}  // namespace
}  // namespace frisket
