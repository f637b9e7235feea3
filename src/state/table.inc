// The one table of graphics state. All else is made from it: the structs (graphics_state.h), the merging of pipelines,
// libraries and dynamic state (state_table.h), and the reading of a pipeline's create info (api/pipeline/read_state.cpp).
//
// GROUP(struct, member of GraphicsState, SelectsCode or Data)
//     The pieces of a group are copied together when one changes. Those of a group that selects code are hashed, and a
//     new value may compile a routine; changing Data compiles nothing.
//
// STATE(type, name, default,
//       part of the pipeline, (dynamic states that leave it to commands),
//       structure that gives it to a pipeline, its value in terms of that structure `info`)
//
// A new dynamic state is a row here, a vkCmdSet function in api/command/cmd_state.cpp, and its use.

#ifndef GROUP
#define GROUP(Struct, member, kind)
#endif
#ifndef STATE
#define STATE(Type, name, initial, part, dynamicStates, Info, value)
#endif
#ifndef END_GROUP
#define END_GROUP
#endif

// An undefined format means that nothing feeds the location.
GROUP(VertexFormats, vertexFormats, SelectsCode)
    STATE(PerLocation<VkFormat>, formats, {},
          VertexInput, (VK_DYNAMIC_STATE_VERTEX_INPUT_EXT),
          VkPipelineVertexInputStateCreateInfo, vertexLayoutOf(info).formats)
END_GROUP

// What kind of primitive is drawn, if any.
GROUP(PrimitiveState, primitives, SelectsCode)
    STATE(VkPrimitiveTopology, topology, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,
          VertexInput, (VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY),
          VkPipelineInputAssemblyStateCreateInfo, info.topology)
    STATE(bool, rasterizerDiscardEnable, false,
          PreRasterization, (VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE),
          VkPipelineRasterizationStateCreateInfo, info.rasterizerDiscardEnable)
    STATE(VkPolygonMode, polygonMode, VK_POLYGON_MODE_FILL,
          PreRasterization, (VK_DYNAMIC_STATE_POLYGON_MODE_EXT),
          VkPipelineRasterizationStateCreateInfo, info.polygonMode)
    STATE(VkLineRasterizationMode, lineRasterizationMode, VK_LINE_RASTERIZATION_MODE_DEFAULT,
          PreRasterization, (VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT),
          VkPipelineRasterizationLineStateCreateInfo, info.lineRasterizationMode)
    STATE(bool, stippledLineEnable, false,
          PreRasterization, (VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT),
          VkPipelineRasterizationLineStateCreateInfo, info.stippledLineEnable)
END_GROUP

GROUP(MultisampleState, multisample, SelectsCode)
    STATE(uint32_t, rasterizationSamples, 1,
          FragmentOutput, (VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT),
          VkPipelineMultisampleStateCreateInfo, info.rasterizationSamples)
    // The sample counts at which minSampleShading asks for more than one invocation a pixel.
    STATE(VkSampleCountFlags, sampleShadingCounts, 0,
          FragmentOutput, (),
          VkPipelineMultisampleStateCreateInfo, sampleShadingCountsOf(info))
    STATE(bool, sampleShadingEnable, false,
          FragmentOutput, (),
          VkPipelineMultisampleStateCreateInfo, info.sampleShadingEnable)
    STATE(PipelineShadingRate, shadingRate, {},
          FragmentShader, (VK_DYNAMIC_STATE_FRAGMENT_SHADING_RATE_KHR),
          VkPipelineFragmentShadingRateStateCreateInfoKHR, PipelineShadingRate::of(info.fragmentSize, info.combinerOps))
    STATE(bool, alphaToCoverageEnable, false,
          FragmentOutput, (VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT),
          VkPipelineMultisampleStateCreateInfo, info.alphaToCoverageEnable)
    STATE(bool, alphaToOneEnable, false,
          FragmentOutput, (VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT),
          VkPipelineMultisampleStateCreateInfo, info.alphaToOneEnable)
    STATE(bool, sampleLocationsEnable, false,
          FragmentOutput, (VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT),
          VkPipelineSampleLocationsStateCreateInfoEXT, info.sampleLocationsEnable)
END_GROUP

GROUP(DepthStencilState, depthStencil, SelectsCode)
    STATE(bool, depthTestEnable, false,
          FragmentShader, (VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE),
          VkPipelineDepthStencilStateCreateInfo, info.depthTestEnable)
    STATE(bool, depthWriteEnable, false,
          FragmentShader, (VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE),
          VkPipelineDepthStencilStateCreateInfo, info.depthWriteEnable)
    STATE(bool, depthBoundsTestEnable, false,
          FragmentShader, (VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE),
          VkPipelineDepthStencilStateCreateInfo, info.depthBoundsTestEnable)
    STATE(bool, stencilTestEnable, false,
          FragmentShader, (VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE),
          VkPipelineDepthStencilStateCreateInfo, info.stencilTestEnable)
    STATE(VkCompareOp, depthCompareOp, VK_COMPARE_OP_ALWAYS,
          FragmentShader, (VK_DYNAMIC_STATE_DEPTH_COMPARE_OP),
          VkPipelineDepthStencilStateCreateInfo, info.depthCompareOp)
    STATE(StencilOps, front, {},
          FragmentShader, (VK_DYNAMIC_STATE_STENCIL_OP),
          VkPipelineDepthStencilStateCreateInfo, opsOf(info.front))
    STATE(StencilOps, back, {},
          FragmentShader, (VK_DYNAMIC_STATE_STENCIL_OP),
          VkPipelineDepthStencilStateCreateInfo, opsOf(info.back))
END_GROUP

GROUP(BlendState, blend, SelectsCode)
    STATE(PerAttachment<bool>, blendEnables, {},
          FragmentOutput, (VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT),
          VkPipelineColorBlendStateCreateInfo,
          perAttachment<bool>(info, &VkPipelineColorBlendAttachmentState::blendEnable))
    STATE(PerAttachment<BlendEquations>, blendEquations, {},
          FragmentOutput, (VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT, VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT),
          VkPipelineColorBlendStateCreateInfo,
          perAttachment<BlendEquations>(info, equationsOf<VkPipelineColorBlendAttachmentState>))
    STATE(PerAttachment<AdvancedBlend>, advancedBlends, {},
          FragmentOutput, (VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT),
          VkPipelineColorBlendAdvancedStateCreateInfoEXT, forAllAttachments(advancedBlendOf(info)))
    STATE(PerAttachment<VkColorComponentFlags>, colorWriteMasks, {},
          FragmentOutput, (VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT),
          VkPipelineColorBlendStateCreateInfo,
          perAttachment<VkColorComponentFlags>(info, &VkPipelineColorBlendAttachmentState::colorWriteMask))
    // A bit for each attachment.
    STATE(uint8_t, colorWriteEnables, 0xff,
          FragmentOutput, (VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT),
          VkPipelineColorWriteCreateInfoEXT, colorWriteEnables(info.pColorWriteEnables, info.attachmentCount))
    STATE(bool, logicOpEnable, false,
          FragmentOutput, (VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT),
          VkPipelineColorBlendStateCreateInfo, info.logicOpEnable)
    STATE(VkLogicOp, logicOp, VK_LOGIC_OP_COPY,
          FragmentOutput, (VK_DYNAMIC_STATE_LOGIC_OP_EXT),
          VkPipelineColorBlendStateCreateInfo, info.logicOp)
END_GROUP

// How the fragment shader sees the attachments and the views of its pass.
GROUP(AttachmentMap, attachmentMap, SelectsCode)
    STATE(AttachmentNumbers, outputLocations, kOwnIndices,
          FragmentOutput, (),
          VkRenderingAttachmentLocationInfo, numbersOf(info.pColorAttachmentLocations, info.colorAttachmentCount))
    STATE(AttachmentNumbers, colorInputIndices, kOwnIndices,
          FragmentShader, (),
          VkRenderingInputAttachmentIndexInfo, numbersOf(info.pColorAttachmentInputIndices, info.colorAttachmentCount))
    STATE(uint8_t, depthInputIndex, kUnindexedInput,
          FragmentShader, (),
          VkRenderingInputAttachmentIndexInfo, inputIndexOf(info.pDepthInputAttachmentIndex))
    STATE(uint8_t, stencilInputIndex, kUnindexedInput,
          FragmentShader, (),
          VkRenderingInputAttachmentIndexInfo, inputIndexOf(info.pStencilInputAttachmentIndex))
    // Linking clears these two where the pipeline has no format for the aspect, and may leave attachments unused.
    STATE(bool, testsDepth, true,
          FragmentOutput, (),
          VkGraphicsPipelineCreateInfo, true)
    STATE(bool, testsStencil, true,
          FragmentOutput, (),
          VkGraphicsPipelineCreateInfo, true)
    // ViewIndex is the index of the one device, zero, in every view.
    STATE(bool, fragmentsSeeViewZero, false,
          FragmentShader, (),
          VkGraphicsPipelineCreateInfo, takesViewFromDevice(info))
END_GROUP

GROUP(VertexInputState, vertexInput, Data)
    STATE(VertexSources, sources, {},
          VertexInput, (VK_DYNAMIC_STATE_VERTEX_INPUT_EXT),
          VkPipelineVertexInputStateCreateInfo, vertexLayoutOf(info).sources)
END_GROUP

GROUP(VertexStrides, vertexStrides, Data)
    STATE(PerBinding<uint16_t>, stridesBytes, {},
          VertexInput, (VK_DYNAMIC_STATE_VERTEX_INPUT_EXT, VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE),
          VkPipelineVertexInputStateCreateInfo, vertexLayoutOf(info).stridesBytes)
END_GROUP

// From the assembly of primitives to their set-up.
GROUP(RasterizationState, rasterization, Data)
    STATE(bool, primitiveRestartEnable, false,
          VertexInput, (VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE),
          VkPipelineInputAssemblyStateCreateInfo, info.primitiveRestartEnable)
    STATE(bool, verticesSeeViewZero, false,
          PreRasterization, (),
          VkGraphicsPipelineCreateInfo, takesViewFromDevice(info))
    STATE(uint32_t, patchControlPoints, 1,
          PreRasterization, (VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT),
          VkPipelineTessellationStateCreateInfo, info.patchControlPoints)
    STATE(VkTessellationDomainOrigin, domainOrigin, VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT,
          PreRasterization, (VK_DYNAMIC_STATE_TESSELLATION_DOMAIN_ORIGIN_EXT),
          VkPipelineTessellationDomainOriginStateCreateInfo, info.domainOrigin)
    STATE(uint32_t, rasterizationStream, 0,
          PreRasterization, (VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT),
          VkPipelineRasterizationStateStreamCreateInfoEXT, info.rasterizationStream)
    STATE(VkProvokingVertexModeEXT, provokingVertexMode, VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT,
          PreRasterization, (VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT),
          VkPipelineRasterizationProvokingVertexStateCreateInfoEXT, info.provokingVertexMode)
    STATE(uint32_t, viewportCount, 0,
          PreRasterization, (VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT),
          VkPipelineViewportStateCreateInfo, info.viewportCount)
    // The range of depth in clip space.
    STATE(bool, negativeOneToOne, false,
          PreRasterization, (VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT),
          VkPipelineViewportDepthClipControlCreateInfoEXT, info.negativeOneToOne)
    STATE(DepthClip, depthClip, DepthClip::UnlessClamped,
          PreRasterization, (VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT),
          VkPipelineRasterizationDepthClipStateCreateInfoEXT, info.depthClipEnable ? DepthClip::On : DepthClip::Off)
    STATE(bool, depthClampEnable, false,
          PreRasterization, (VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT),
          VkPipelineRasterizationStateCreateInfo, info.depthClampEnable)
    STATE(DepthClamp, depthClamp, {},
          PreRasterization, (VK_DYNAMIC_STATE_DEPTH_CLAMP_RANGE_EXT),
          VkPipelineViewportDepthClampControlCreateInfoEXT, depthClampOf(info.depthClampMode, info.pDepthClampRange))
    STATE(VkCullModeFlags, cullMode, VK_CULL_MODE_NONE,
          PreRasterization, (VK_DYNAMIC_STATE_CULL_MODE),
          VkPipelineRasterizationStateCreateInfo, info.cullMode)
    STATE(VkFrontFace, frontFace, VK_FRONT_FACE_COUNTER_CLOCKWISE,
          PreRasterization, (VK_DYNAMIC_STATE_FRONT_FACE),
          VkPipelineRasterizationStateCreateInfo, info.frontFace)
    STATE(VkConservativeRasterizationModeEXT, conservativeMode, VK_CONSERVATIVE_RASTERIZATION_MODE_DISABLED_EXT,
          PreRasterization, (VK_DYNAMIC_STATE_CONSERVATIVE_RASTERIZATION_MODE_EXT),
          VkPipelineRasterizationConservativeStateCreateInfoEXT, info.conservativeRasterizationMode)
    STATE(bool, depthBiasEnable, false,
          PreRasterization, (VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE),
          VkPipelineRasterizationStateCreateInfo, info.depthBiasEnable)
    STATE(DepthBias, depthBias, {},
          PreRasterization, (VK_DYNAMIC_STATE_DEPTH_BIAS),
          VkPipelineRasterizationStateCreateInfo, depthBiasOf(info))
    STATE(float, lineWidth, 1,
          PreRasterization, (VK_DYNAMIC_STATE_LINE_WIDTH),
          VkPipelineRasterizationStateCreateInfo, info.lineWidth)
    STATE(LineStipple, lineStipple, {},
          PreRasterization, (VK_DYNAMIC_STATE_LINE_STIPPLE),
          VkPipelineRasterizationLineStateCreateInfo, stippleOf(info.lineStippleFactor, info.lineStipplePattern))
END_GROUP

GROUP(ViewportState, viewport, Data)
    STATE(PerViewport<VkViewport>, viewports, {},
          PreRasterization, (VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT),
          VkPipelineViewportStateCreateInfo, perViewport(info.pViewports, info.viewportCount))
END_GROUP

GROUP(ScissorState, scissor, Data)
    STATE(PerViewport<VkRect2D>, scissors, {},
          PreRasterization, (VK_DYNAMIC_STATE_SCISSOR, VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT),
          VkPipelineViewportStateCreateInfo, perViewport(info.pScissors, info.scissorCount))
END_GROUP

// The numbers of the fragment tests and of blending.
GROUP(FragmentValues, values, Data)
    // Only the low 8 bits of these three count. The inspector warns of the others.
    STATE(PerFace<uint32_t>, compareMasks, {},
          FragmentShader, (VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK),
          VkPipelineDepthStencilStateCreateInfo, perFace(info, &VkStencilOpState::compareMask))
    STATE(PerFace<uint32_t>, writeMasks, {},
          FragmentShader, (VK_DYNAMIC_STATE_STENCIL_WRITE_MASK),
          VkPipelineDepthStencilStateCreateInfo, perFace(info, &VkStencilOpState::writeMask))
    STATE(PerFace<uint32_t>, references, {},
          FragmentShader, (VK_DYNAMIC_STATE_STENCIL_REFERENCE),
          VkPipelineDepthStencilStateCreateInfo, perFace(info, &VkStencilOpState::reference))
    STATE(float, minDepthBounds, 0,
          FragmentShader, (VK_DYNAMIC_STATE_DEPTH_BOUNDS),
          VkPipelineDepthStencilStateCreateInfo, info.minDepthBounds)
    STATE(float, maxDepthBounds, 1,
          FragmentShader, (VK_DYNAMIC_STATE_DEPTH_BOUNDS),
          VkPipelineDepthStencilStateCreateInfo, info.maxDepthBounds)
    STATE(uint32_t, sampleMask, ~0U,
          FragmentOutput, (VK_DYNAMIC_STATE_SAMPLE_MASK_EXT),
          VkPipelineMultisampleStateCreateInfo, sampleMaskOf(info.pSampleMask))
    STATE(SamplePattern, sampleLocations, {},
          FragmentOutput, (VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT),
          VkPipelineSampleLocationsStateCreateInfoEXT,
          info.sampleLocationsEnable || isDynamic(State::sampleLocationsEnable)
              ? patternOf(info.sampleLocationsInfo) : SamplePattern{})
    STATE(BlendConstants, blendConstants, {},
          FragmentOutput, (VK_DYNAMIC_STATE_BLEND_CONSTANTS),
          VkPipelineColorBlendStateCreateInfo, std::to_array(info.blendConstants))
END_GROUP

#undef GROUP
#undef STATE
#undef END_GROUP
