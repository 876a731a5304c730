"""What the registry cannot express, keyed by "Type.member".

Expressions are C++. `s` is the structure or the command's parameters, and `scope` leads to what encloses it
(format/codec/scope.h). The functions that they call are in format/codec/rules.h.
"""

_CONCURRENT = "s.sharingMode == VK_SHARING_MODE_CONCURRENT"


def _pipeline(question: str) -> str:
    return f"GraphicsPipeline(scope).{question}"


def _enabled(member: str, state: str) -> str:
    return f"(s.{member} || isDynamic(scope, VK_DYNAMIC_STATE_{state}))"


def _static(*states: str) -> str:
    return " && ".join(f"!isDynamic(scope, VK_DYNAMIC_STATE_{state})" for state in states)


# The specification ignores these members unless the expression holds, so they may be garbage.
USED_WHEN = {
    "VkBufferCreateInfo.pQueueFamilyIndices": _CONCURRENT,
    "VkImageCreateInfo.pQueueFamilyIndices": _CONCURRENT,
    "VkPhysicalDeviceImageDrmFormatModifierInfoEXT.pQueueFamilyIndices": _CONCURRENT,
    "VkSwapchainCreateInfoKHR.pQueueFamilyIndices": "s.imageSharingMode == VK_SHARING_MODE_CONCURRENT",
    "VkImageCompressionControlEXT.pFixedRateFlags": "s.flags & VK_IMAGE_COMPRESSION_FIXED_RATE_EXPLICIT_EXT",
    "VkFramebufferCreateInfo.pAttachments": "!(s.flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT)",
    "VkRenderPassBeginInfo.pClearValues": "clearsAttachments(scope, s.renderPass)",
    "VkRenderingAttachmentInfo.resolveImageView": "s.imageView && s.resolveMode != VK_RESOLVE_MODE_NONE",
    "VkPresentInfoKHR.pResults": "false",  # a present is recorded before it runs

    "VkDescriptorSetLayoutBinding.pImmutableSamplers": "holdsSampler(s.descriptorType)",
    "VkWriteDescriptorSet.dstSet": "scope.parent && scope.parent->is<args::vkUpdateDescriptorSets>()",
    "VkWriteDescriptorSet.pImageInfo": "descriptorClass(s.descriptorType) == DescriptorClass::Image",
    "VkWriteDescriptorSet.pBufferInfo": "descriptorClass(s.descriptorType) == DescriptorClass::Buffer",
    "VkWriteDescriptorSet.pTexelBufferView": "descriptorClass(s.descriptorType) == DescriptorClass::TexelBuffer",
    "VkDescriptorImageInfo.sampler": "holdsSampler(descriptorType(scope))",
    "VkDescriptorImageInfo.imageView": "descriptorType(scope) != VK_DESCRIPTOR_TYPE_SAMPLER",
    "VkDescriptorUpdateTemplateCreateInfo.descriptorSetLayout":
        "s.templateType == VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_DESCRIPTOR_SET",
    "VkDescriptorUpdateTemplateCreateInfo.pipelineLayout":
        "s.templateType != VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_DESCRIPTOR_SET",

    "VkCommandBufferBeginInfo.pInheritanceInfo": "beginsSecondary(scope)",
    "VkCommandBufferInheritanceInfo.renderPass": "continuesRenderPass(scope)",
    "VkCommandBufferInheritanceInfo.framebuffer": "continuesRenderPass(scope) && s.renderPass",
    "VkCommandBufferInheritanceRenderingInfo.pColorAttachmentFormats": "describesRendering(scope, kFragmentOutput)",
    "VkCommandBufferInheritanceViewportScissorInfoNV.pViewportDepths": "s.viewportScissor2D",
    "VkPipelineRenderingCreateInfo.pColorAttachmentFormats": "describesRendering(scope, kFragmentOutput)",
    "VkAttachmentSampleCountInfoAMD.pColorAttachmentSamples": "describesRendering(scope, kFragmentOutput)",
    "VkRenderingAttachmentLocationInfo.pColorAttachmentLocations": "describesRendering(scope, kFragmentOutput)",
    "VkRenderingInputAttachmentIndexInfo.pColorAttachmentInputIndices": "describesRendering(scope, kFragmentShader)",
    "VkRenderingInputAttachmentIndexInfo.pDepthInputAttachmentIndex": "describesRendering(scope, kFragmentShader)",
    "VkRenderingInputAttachmentIndexInfo.pStencilInputAttachmentIndex": "describesRendering(scope, kFragmentShader)",

    "VkGraphicsPipelineCreateInfo.pStages": _pipeline("has(kPreRasterization | kFragmentShader)"),
    "VkGraphicsPipelineCreateInfo.pVertexInputState":
        _pipeline("assemblesVertices()") + " && " + _static("VERTEX_INPUT_EXT"),
    "VkGraphicsPipelineCreateInfo.pInputAssemblyState": _pipeline("assemblesVertices()"),
    "VkGraphicsPipelineCreateInfo.pTessellationState": _pipeline("tessellates()"),
    "VkGraphicsPipelineCreateInfo.pViewportState": _pipeline("rasterizes(kPreRasterization)"),
    "VkGraphicsPipelineCreateInfo.pRasterizationState": _pipeline("has(kPreRasterization)"),
    "VkGraphicsPipelineCreateInfo.pMultisampleState": _pipeline("rasterizes(kFragmentShader | kFragmentOutput)"),
    "VkGraphicsPipelineCreateInfo.pDepthStencilState": _pipeline("usesDepthStencil()"),
    "VkGraphicsPipelineCreateInfo.pColorBlendState": _pipeline("usesColor()"),
    "VkGraphicsPipelineCreateInfo.renderPass": _pipeline("has(kPreRasterization | kFragmentShader | kFragmentOutput)"),
    "VkPipelineViewportStateCreateInfo.pViewports": _static("VIEWPORT", "VIEWPORT_WITH_COUNT"),
    "VkPipelineViewportStateCreateInfo.pScissors": _static("SCISSOR", "SCISSOR_WITH_COUNT"),
    "VkPipelineMultisampleStateCreateInfo.pSampleMask": _static("SAMPLE_MASK_EXT"),
    "VkPipelineColorBlendStateCreateInfo.pAttachments":
        " || ".join(map(_static, ["COLOR_BLEND_ENABLE_EXT", "COLOR_BLEND_EQUATION_EXT", "COLOR_WRITE_MASK_EXT"])),
    "VkPipelineViewportWScalingStateCreateInfoNV.pViewportWScalings":
        _enabled("viewportWScalingEnable", "VIEWPORT_W_SCALING_ENABLE_NV") + " && " + _static("VIEWPORT_W_SCALING_NV"),
    "VkPipelineDiscardRectangleStateCreateInfoEXT.pDiscardRectangles": _static("DISCARD_RECTANGLE_EXT"),
    "VkPipelineViewportExclusiveScissorStateCreateInfoNV.pExclusiveScissors": _static("EXCLUSIVE_SCISSOR_NV"),
    "VkPipelineViewportShadingRateImageStateCreateInfoNV.pShadingRatePalettes":
        _static("VIEWPORT_SHADING_RATE_PALETTE_NV"),
    "VkPipelineCoverageModulationStateCreateInfoNV.pCoverageModulationTable":
        _enabled("coverageModulationTableEnable", "COVERAGE_MODULATION_TABLE_ENABLE_NV") + " && "
        + _static("COVERAGE_MODULATION_TABLE_NV"),
    "VkGraphicsShaderGroupCreateInfoNV.pTessellationState":
        "stagesOf(s.pStages, s.stageCount) & VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT",
    "VkGraphicsShaderGroupCreateInfoNV.pVertexInputState":
        "stagesOf(s.pStages, s.stageCount) & VK_SHADER_STAGE_VERTEX_BIT",

    "StdVideoH264SequenceParameterSet.pScalingLists": "s.flags.seq_scaling_matrix_present_flag",
    "StdVideoH264SequenceParameterSet.pSequenceParameterSetVui": "s.flags.vui_parameters_present_flag",
    "StdVideoH264SequenceParameterSetVui.pHrdParameters":
        "s.flags.nal_hrd_parameters_present_flag || s.flags.vcl_hrd_parameters_present_flag",
    "StdVideoH264PictureParameterSet.pScalingLists": "s.flags.pic_scaling_matrix_present_flag",
    "StdVideoH265HrdParameters.pSubLayerHrdParametersNal": "s.flags.nal_hrd_parameters_present_flag",
    "StdVideoH265HrdParameters.pSubLayerHrdParametersVcl": "s.flags.vcl_hrd_parameters_present_flag",
    "StdVideoH265SequenceParameterSet.pScalingLists": "s.flags.sps_scaling_list_data_present_flag",
    "StdVideoH265SequenceParameterSet.pLongTermRefPicsSps": "s.flags.long_term_ref_pics_present_flag",
    "StdVideoH265SequenceParameterSet.pSequenceParameterSetVui": "s.flags.vui_parameters_present_flag",
    "StdVideoH265SequenceParameterSet.pPredictorPaletteEntries":
        "s.flags.sps_palette_predictor_initializers_present_flag",
    "StdVideoH265PictureParameterSet.pScalingLists": "s.flags.pps_scaling_list_data_present_flag",
    "StdVideoH265PictureParameterSet.pPredictorPaletteEntries":
        "s.flags.pps_palette_predictor_initializers_present_flag",
    "StdVideoEncodeH265PictureInfo.pShortTermRefPicSet": "!s.flags.short_term_ref_pic_set_sps_flag",
    "StdVideoAV1SequenceHeader.pTimingInfo": "s.flags.timing_info_present_flag",
    "StdVideoDecodeAV1PictureInfo.pSegmentation": "s.flags.segmentation_enabled",
    "StdVideoDecodeAV1PictureInfo.pFilmGrain": "s.flags.apply_grain",
}

# These counts mean nothing without their array. They go with it, because some drivers read the array whenever the
# count is not zero.
USED_WHEN |= {f"{owner}.{count}": USED_WHEN[f"{owner}.{array}"] for owner, count, array in [
    ("VkRenderPassBeginInfo", "clearValueCount", "pClearValues"),
    ("VkGraphicsPipelineCreateInfo", "stageCount", "pStages"),
    ("VkBufferCreateInfo", "queueFamilyIndexCount", "pQueueFamilyIndices"),
    ("VkImageCreateInfo", "queueFamilyIndexCount", "pQueueFamilyIndices"),
    ("VkPhysicalDeviceImageDrmFormatModifierInfoEXT", "queueFamilyIndexCount", "pQueueFamilyIndices"),
    ("VkSwapchainCreateInfoKHR", "queueFamilyIndexCount", "pQueueFamilyIndices"),
]}

# Members that must not be null when they are used and have elements. The registry calls none of them required.
REQUIRED_WHEN_USED = {
    "VkBufferCreateInfo.pQueueFamilyIndices",
    "VkImageCreateInfo.pQueueFamilyIndices",
    "VkSwapchainCreateInfoKHR.pQueueFamilyIndices",
    "VkFramebufferCreateInfo.pAttachments",
    "VkWriteDescriptorSet.dstSet",
    "VkWriteDescriptorSet.pImageInfo",
    "VkWriteDescriptorSet.pBufferInfo",
    "VkWriteDescriptorSet.pTexelBufferView",
    "VkGraphicsPipelineCreateInfo.pStages",
    "VkPhysicalDeviceImageDrmFormatModifierInfoEXT.pQueueFamilyIndices",
    "VkPipelineViewportStateCreateInfo.pViewports",
    "VkPipelineViewportStateCreateInfo.pScissors",
    "VkRenderPassBeginInfo.pClearValues",
    "vkCmdClearColorImage.pColor",
    "vkCmdDrawMultiEXT.pVertexInfo",
    "vkCmdDrawMultiIndexedEXT.pIndexInfo",
    "vkFreeCommandBuffers.pCommandBuffers",
    "vkFreeDescriptorSets.pDescriptorSets",
}

# The registry forbids null here, but the specification's text or a later registry allows it. The values replace the
# member's `optional` attribute: the pointer, then its elements.
OPTIONAL = {
    "VkDisplayPropertiesKHR.displayName": "true",
    "VkBindDescriptorSetsInfo.pDescriptorSets": "false,true",
    "VkPipelineBinaryHandlesInfoKHR.pPipelineBinaries": "true,true",
    "VkShaderCreateInfoEXT.pSetLayouts": "true,true",
}

# Whether this handle is ignored depends on a set layout, so it is recorded either way and may be garbage.
MAYBE_GARBAGE = {"VkDescriptorImageInfo.sampler"}

# Lengths of arrays that the registry gives none, or a wrong one.
COUNTS = {
    "VkPipelineMultisampleStateCreateInfo.pSampleMask": "s.rasterizationSamples == VK_SAMPLE_COUNT_64_BIT ? 2 : 1",
    "VkShaderModuleCreateInfo.pCode": "s.codeSize",
    "VkCommandBufferInheritanceViewportScissorInfoNV.pViewportDepths": "s.viewportDepthCount",
    "VkDeviceFaultInfoEXT.pAddressInfos": "faultCounts(scope).addressInfoCount",
    "VkDeviceFaultInfoEXT.pVendorInfos": "faultCounts(scope).vendorInfoCount",
    "VkDeviceFaultInfoEXT.pVendorBinaryData": "faultCounts(scope).vendorBinarySize",
    "VkOpticalFlowSessionCreatePrivateDataInfoNV.pPrivateData": "s.size",
    "StdVideoH264SequenceParameterSet.pOffsetForRefFrame": "s.num_ref_frames_in_pic_order_cnt_cycle",
    "StdVideoEncodeH264ReferenceListsInfo.pRefList0ModOperations": "s.refList0ModOpCount",
    "StdVideoEncodeH264ReferenceListsInfo.pRefList1ModOperations": "s.refList1ModOpCount",
    "StdVideoEncodeH264ReferenceListsInfo.pRefPicMarkingOperations": "s.refPicMarkingOpCount",
    "StdVideoH265HrdParameters.pSubLayerHrdParametersNal": "h265SubLayers(scope)",
    "StdVideoH265HrdParameters.pSubLayerHrdParametersVcl": "h265SubLayers(scope)",
    "StdVideoH265SequenceParameterSet.pShortTermRefPicSet": "s.num_short_term_ref_pic_sets",
    "StdVideoAV1TileInfo.pMiColStarts": "s.TileCols",
    "StdVideoAV1TileInfo.pMiRowStarts": "s.TileRows",
    "StdVideoAV1TileInfo.pWidthInSbsMinus1": "s.TileCols",
    "StdVideoAV1TileInfo.pHeightInSbsMinus1": "s.TileRows",
}

# Arrays whose extent only the capturing process knows: the element type, and an expression that gives the Items.
_TEMPLATE_DATA = ("VkWriteDescriptorSet", "templateWrites(scope, s.descriptorUpdateTemplate, s.pData)")
FROM_CONTEXT = {
    "vkUpdateDescriptorSetWithTemplate.pData": _TEMPLATE_DATA,
    "vkCmdPushDescriptorSetWithTemplate.pData": _TEMPLATE_DATA,
    "VkPushDescriptorSetWithTemplateInfo.pData": _TEMPLATE_DATA,
    "VkMemoryToImageCopy.pHostPointer": ("void", "hostCopyBytes(scope)"),
    "VkLayerSettingEXT.pValues": ("void", "layerSettingBytes(scope)"),
}

# Arrays of pointers whose rows are as long as the build with the same index has geometries. Other rows hold one item.
ROWS_BY_GEOMETRY = {"ppBuildRangeInfos", "ppMaxPrimitiveCounts"}

# Typed pointers of which only the address is kept: the length depends on state inside a video session.
ADDRESS_ONLY = {"StdVideoEncodeAV1PictureInfo.pBufferRemovalTimes"}

# For a union that has no selector: the member that covers all its bits.
WHOLE_UNION = {
    "VkClearValue": "color",
    "VkClearColorValue": "float32",
    "VkPerformanceCounterResultKHR": "uint64",
    "VkDeviceOrHostAddressKHR": "deviceAddress",
    "VkDeviceOrHostAddressConstKHR": "deviceAddress",
    "VkDeviceOrHostAddressConstAMDX": "deviceAddress",
}

# Bytes that shaders read, and that may therefore hold device addresses.
SHADER_DATA = {
    "vkCmdPushConstants.pValues",
    "VkPushConstantsInfo.pValues",
    "vkCmdUpdateBuffer.pData",
    "VkWriteDescriptorSetInlineUniformBlock.pData",
    "VkSpecializationInfo.pData",
}

# Types from window systems and operating systems that Vulkan holds by value. All others appear behind a pointer.
FOREIGN_VALUES = {
    "Window": "unsigned long", "VisualID": "unsigned long", "RROutput": "unsigned long",
    "xcb_window_t": "uint32_t", "xcb_visualid_t": "uint32_t", "zx_handle_t": "uint32_t", "DWORD": "uint32_t",
    "GgpStreamDescriptor": "uint32_t", "GgpFrameToken": "uint64_t",
    "HANDLE": "void*", "HINSTANCE": "void*", "HMONITOR": "void*", "HWND": "void*", "LPCWSTR": "const wchar_t*",
    "Display": "struct _XDisplay",
}
