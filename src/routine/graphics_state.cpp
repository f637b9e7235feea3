#include "routine/graphics_state.h"

#include <bit>
#include <type_traits>

namespace frisket {
namespace {

template <class... Structs>
constexpr bool kHashableAsBytes = (std::has_unique_object_representations_v<Structs> && ...);

static_assert(kHashableAsBytes<VertexInputState, InputAssemblyState, RasterizationState, MultisampleState,
                               DepthStencilState, BlendState, AttachmentMap>);

void copyStencilValue(StateValues& to, const StateValues& from, uint8_t StencilValues::* value) {
    to.stencilFront.*value = from.stencilFront.*value;
    to.stencilBack.*value = from.stencilBack.*value;
}

template <typename Field>
void copyPerAttachment(BlendState& to, const BlendState& from, Field AttachmentBlend::* field) {
    for (uint32_t i = 0; i < kMaxColorAttachments; ++i) to.attachments[i].*field = from.attachments[i].*field;
}

void copyState(GraphicsState& to, const GraphicsState& from, State state) {
#define COPY(member) to.member = from.member
    switch (state) {
        case State::VertexInput: COPY(vertexInput); break;
        case State::VertexStrides: COPY(values.vertexStridesBytes); break;
        case State::Topology: COPY(inputAssembly.topology); break;
        case State::PrimitiveRestartEnable: COPY(inputAssembly.primitiveRestartEnable); break;
        case State::ViewportCount: COPY(viewport.viewportCount); break;
        case State::Viewports: COPY(viewport.viewports); break;
        case State::ScissorCount: COPY(viewport.scissorCount); break;
        case State::Scissors: COPY(viewport.scissors); break;
        case State::DepthClipNegativeOneToOne: COPY(viewport.negativeOneToOne); break;
        case State::DepthClampRange: COPY(viewport.depthClamp); break;
        case State::VerticesSeeViewZero: COPY(rasterization.verticesSeeViewZero); break;
        case State::PatchControlPoints: COPY(tessellation.patchControlPoints); break;
        case State::TessellationDomainOrigin: COPY(tessellation.domainOrigin); break;
        case State::LineStipple: COPY(values.lineStipple); break;
        case State::LineStippleEnable: COPY(rasterization.stippledLineEnable); break;
        case State::LineRasterizationMode: COPY(rasterization.lineRasterizationMode); break;
        case State::ProvokingVertexMode: COPY(rasterization.provokingVertexMode); break;
        case State::RasterizationStream: COPY(rasterization.rasterizationStream); break;
        case State::PolygonMode: COPY(rasterization.polygonMode); break;
        case State::CullMode: COPY(rasterization.cullMode); break;
        case State::FrontFace: COPY(rasterization.frontFace); break;
        case State::ConservativeMode: COPY(rasterization.conservativeMode); break;
        case State::RasterizerDiscardEnable: COPY(rasterization.rasterizerDiscardEnable); break;
        case State::DepthClampEnable: COPY(rasterization.depthClampEnable); break;
        case State::DepthClip: COPY(rasterization.depthClip); break;
        case State::DepthBiasEnable: COPY(rasterization.depthBiasEnable); break;
        case State::DepthBias: COPY(values.depthBias); break;
        case State::LineWidth: COPY(values.lineWidth); break;
        case State::FragmentsSeeViewZero: COPY(rasterization.fragmentsSeeViewZero); break;
        case State::InputIndices:
            COPY(attachmentMap.colorInputIndices);
            COPY(attachmentMap.depthInputIndex);
            COPY(attachmentMap.stencilInputIndex);
            break;
        case State::DepthTestEnable: COPY(depthStencil.depthTestEnable); break;
        case State::DepthWriteEnable: COPY(depthStencil.depthWriteEnable); break;
        case State::DepthCompareOp: COPY(depthStencil.depthCompareOp); break;
        case State::DepthBoundsTestEnable: COPY(depthStencil.depthBoundsTestEnable); break;
        case State::DepthBounds:
            COPY(values.minDepthBounds);
            COPY(values.maxDepthBounds);
            break;
        case State::StencilTestEnable: COPY(depthStencil.stencilTestEnable); break;
        case State::StencilOps:
            COPY(depthStencil.front);
            COPY(depthStencil.back);
            break;
        case State::StencilCompareMask: copyStencilValue(to.values, from.values, &StencilValues::compareMask); break;
        case State::StencilWriteMask: copyStencilValue(to.values, from.values, &StencilValues::writeMask); break;
        case State::StencilReference:
            copyStencilValue(to.values, from.values, &StencilValues::reference);
            COPY(values.givenReferences);
            break;
        case State::RasterizationSamples: COPY(multisample.rasterizationSamples); break;
        case State::SampleMask: COPY(multisample.sampleMask); break;
        case State::SampleShading: COPY(multisample.sampleShadingCounts); break;
        case State::AlphaToCoverageEnable: COPY(multisample.alphaToCoverageEnable); break;
        case State::AlphaToOneEnable: COPY(multisample.alphaToOneEnable); break;
        case State::SampleLocationsEnable: COPY(multisample.sampleLocationsEnable); break;
        case State::OutputLocations: COPY(attachmentMap.outputLocations); break;
        case State::BlendEnables: copyPerAttachment(to.blend, from.blend, &AttachmentBlend::blendEnable); break;
        case State::BlendEquations:
            copyPerAttachment(to.blend, from.blend, &AttachmentBlend::color);
            copyPerAttachment(to.blend, from.blend, &AttachmentBlend::alpha);
            copyPerAttachment(to.blend, from.blend, &AttachmentBlend::advanced);
            break;
        case State::ColorWriteMasks: copyPerAttachment(to.blend, from.blend, &AttachmentBlend::colorWriteMask); break;
        case State::ColorWriteEnables: COPY(blend.colorWriteEnables); break;
        case State::LogicOpEnable: COPY(blend.logicOpEnable); break;
        case State::LogicOp: COPY(blend.logicOp); break;
        case State::SampleLocations: COPY(values.sampleLocations); break;
        case State::BlendConstants: COPY(values.blendConstants); break;
        case State::Count: break;
    }
#undef COPY
}

}  // namespace

StateSet statesOf(VkDynamicState dynamicState) {
    switch (dynamicState) {
        case VK_DYNAMIC_STATE_VIEWPORT: return {State::Viewports};
        case VK_DYNAMIC_STATE_SCISSOR: return {State::Scissors};
        case VK_DYNAMIC_STATE_LINE_WIDTH: return {State::LineWidth};
        case VK_DYNAMIC_STATE_DEPTH_BIAS: return {State::DepthBias};
        case VK_DYNAMIC_STATE_BLEND_CONSTANTS: return {State::BlendConstants};
        case VK_DYNAMIC_STATE_DEPTH_BOUNDS: return {State::DepthBounds};
        case VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK: return {State::StencilCompareMask};
        case VK_DYNAMIC_STATE_STENCIL_WRITE_MASK: return {State::StencilWriteMask};
        case VK_DYNAMIC_STATE_STENCIL_REFERENCE: return {State::StencilReference};
        case VK_DYNAMIC_STATE_CULL_MODE: return {State::CullMode};
        case VK_DYNAMIC_STATE_FRONT_FACE: return {State::FrontFace};
        case VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY: return {State::Topology};
        case VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT: return {State::ViewportCount, State::Viewports};
        case VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT: return {State::ScissorCount, State::Scissors};
        case VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE: return {State::VertexStrides};
        case VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE: return {State::DepthTestEnable};
        case VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE: return {State::DepthWriteEnable};
        case VK_DYNAMIC_STATE_DEPTH_COMPARE_OP: return {State::DepthCompareOp};
        case VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE: return {State::DepthBoundsTestEnable};
        case VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE: return {State::StencilTestEnable};
        case VK_DYNAMIC_STATE_STENCIL_OP: return {State::StencilOps};
        case VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT: return {State::SampleLocations};
        case VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE: return {State::RasterizerDiscardEnable};
        case VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE: return {State::DepthBiasEnable};
        case VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE: return {State::PrimitiveRestartEnable};
        case VK_DYNAMIC_STATE_VERTEX_INPUT_EXT: return {State::VertexInput, State::VertexStrides};
        case VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT: return {State::ColorWriteEnables};
        case VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT: return {State::PatchControlPoints};
        case VK_DYNAMIC_STATE_LINE_STIPPLE_EXT: return {State::LineStipple};
        case VK_DYNAMIC_STATE_LOGIC_OP_EXT: return {State::LogicOp};
        case VK_DYNAMIC_STATE_TESSELLATION_DOMAIN_ORIGIN_EXT: return {State::TessellationDomainOrigin};
        case VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT: return {State::DepthClampEnable};
        case VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT: return {State::DepthClip};
        case VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT: return {State::DepthClipNegativeOneToOne};
        case VK_DYNAMIC_STATE_DEPTH_CLAMP_RANGE_EXT: return {State::DepthClampRange};
        case VK_DYNAMIC_STATE_POLYGON_MODE_EXT: return {State::PolygonMode};
        case VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT: return {State::RasterizationStream};
        case VK_DYNAMIC_STATE_CONSERVATIVE_RASTERIZATION_MODE_EXT: return {State::ConservativeMode};
        case VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT: return {State::ProvokingVertexMode};
        case VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT: return {State::LineRasterizationMode};
        case VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT: return {State::LineStippleEnable};
        case VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT: return {State::RasterizationSamples};
        case VK_DYNAMIC_STATE_SAMPLE_MASK_EXT: return {State::SampleMask};
        case VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT: return {State::AlphaToCoverageEnable};
        case VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT: return {State::AlphaToOneEnable};
        case VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT: return {State::SampleLocationsEnable};
        case VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT: return {State::LogicOpEnable};
        case VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT: return {State::BlendEnables};
        case VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT:
        case VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT: return {State::BlendEquations};
        case VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT: return {State::ColorWriteMasks};
        default: return {};
    }
}

void GraphicsState::merge(const GraphicsState& source, StateSet states) {
    for (uint64_t bits = states.bits(); bits != 0; bits &= bits - 1) {
        copyState(*this, source, static_cast<State>(std::countr_zero(bits)));
    }
}

}  // namespace frisket
