"""What neither the registry nor the plainly worded rules of valid usage say about the use of features.

A need is a list of alternatives, joined by "|": features, extensions and versions of Vulkan. With a leading "?" it only
says that the trace may rely on the feature, in a way that no call shows.
"""

# Naming one of these is no use of what brings it: programs set them on all resources and barriers, in case.
MENTIONS = {
    "VkAccessFlagBits", "VkAccessFlagBits2", "VkPipelineStageFlagBits", "VkPipelineStageFlagBits2",
    "VkBufferUsageFlagBits", "VkBufferUsageFlagBits2", "VkImageUsageFlagBits",
    "VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT",
    "VK_PIPELINE_CREATE_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT",
    "VK_PIPELINE_CREATE_DEPTH_STENCIL_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT",
}

# Neither a use nor something to take out of a call.
IGNORED_ENUMERATIONS = {"VkShaderStageFlagBits", "VkStructureType", "VkObjectType", "VkResult"}

# Structures that only special_uses.cpp can tell from the default.
MENTIONED_TYPES = {"VkPipelineRasterizationDepthClipStateCreateInfoEXT"}

_COUNT = "drawIndirectCount|VK_KHR_draw_indirect_count|VK_AMD_draw_indirect_count"
_STORES = ["?vertexPipelineStoresAndAtomics", "?fragmentStoresAndAtomics"]
_MULTIVIEW = ["?multiviewGeometryShader", "?multiviewTessellationShader", "?multiviewMeshShader"]
_FIRST_INSTANCE = "?drawIndirectFirstInstance"
_MINMAX = "samplerFilterMinmax|VK_EXT_sampler_filter_minmax"

# By the name of a command, structure, enumerant or SPIR-V capability.
NEEDS = {
    "vkCmdDrawIndirect": [_FIRST_INSTANCE],
    "vkCmdDrawIndexedIndirect": [_FIRST_INSTANCE],
    "vkCmdDrawIndirectCount": [_COUNT, _FIRST_INSTANCE],
    "vkCmdDrawIndexedIndirectCount": [_COUNT, _FIRST_INSTANCE],
    "vkCmdBeginConditionalRenderingEXT": ["conditionalRendering"],
    "vkCmdBeginTransformFeedbackEXT": ["transformFeedback"],
    "vkCmdExecuteCommands": ["?nestedCommandBuffer", "?nestedCommandBufferRendering",
                             "?nestedCommandBufferSimultaneousUse"],
    "vkCmdPushDescriptorSet": ["pushDescriptor|VK_KHR_push_descriptor"],
    "vkCmdPushDescriptorSetWithTemplate": ["pushDescriptor|VK_KHR_push_descriptor"],
    "vkCmdBindIndexBuffer2": ["maintenance5"],
    "vkCmdSetVertexInputEXT": ["vertexInputDynamicState|shaderObject"],
    "vkCmdSetRenderingAttachmentLocations": ["dynamicRenderingLocalRead"],
    "vkCreateIndirectCommandsLayoutEXT": ["deviceGeneratedCommands"],
    "vkGetBufferDeviceAddress": ["bufferDeviceAddress"],
    "vkQueueBindSparse": ["sparseBinding"],
    "VkRenderPassMultiviewCreateInfo": ["multiview"],
    "VkPipelineRobustnessCreateInfo": ["pipelineRobustness"],
    "VkGraphicsPipelineLibraryCreateInfoEXT": ["graphicsPipelineLibrary"],
    "VK_INDEX_TYPE_UINT32": ["?fullDrawIndexUint32"],
    "VK_INDEX_TYPE_UINT8": ["indexTypeUint8"],
    "VK_PRIMITIVE_TOPOLOGY_POINT_LIST": ["?largePoints"],
    "VK_POLYGON_MODE_POINT": ["?largePoints", "fillModeNonSolid"],
    "VK_POLYGON_MODE_LINE": ["fillModeNonSolid"],
    "VK_QUERY_CONTROL_PRECISE_BIT": ["occlusionQueryPrecise"],
    "VK_DYNAMIC_STATE_CULL_MODE": ["extendedDynamicState|VK_VERSION_1_3"],
    "VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE": ["extendedDynamicState2|VK_VERSION_1_3"],
    "VK_DESCRIPTOR_TYPE_MUTABLE_EXT": ["mutableDescriptorType"],
    "VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT": ["descriptorBindingPartiallyBound"],
    "VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT": ["descriptorBindingVariableDescriptorCount"],
    "VK_DESCRIPTOR_BINDING_UPDATE_UNUSED_WHILE_PENDING_BIT": ["descriptorBindingUpdateUnusedWhilePending"],
    "VK_IMAGE_VIEW_TYPE_CUBE": ["?nonSeamlessCubeMap"],
    "VK_IMAGE_VIEW_TYPE_CUBE_ARRAY": ["?nonSeamlessCubeMap"],
    "VK_IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT": ["?image2DViewOf3D", "?sampler2DViewOf3D"],
    "VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE": ["samplerMirrorClampToEdge|VK_KHR_sampler_mirror_clamp_to_edge"],
    "VK_SAMPLER_REDUCTION_MODE_MIN": [_MINMAX],
    "VK_SAMPLER_REDUCTION_MODE_MAX": [_MINMAX],
    "VK_BORDER_COLOR_FLOAT_CUSTOM_EXT": ["customBorderColors", "?customBorderColorWithoutFormat"],
    "VK_BORDER_COLOR_INT_CUSTOM_EXT": ["customBorderColors", "?customBorderColorWithoutFormat"],
    "VK_FORMAT_A4R4G4B4_UNORM_PACK16": ["formatA4R4G4B4"],
    "VK_FORMAT_A4B4G4R4_UNORM_PACK16": ["formatA4B4G4R4"],
    "VK_SEMAPHORE_TYPE_TIMELINE": ["timelineSemaphore"],
    "VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT": ["meshShaderQueries"],
    "VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT": ["primitivesGeneratedQuery",
                                               "?primitivesGeneratedQueryWithNonZeroStreams",
                                               "?primitivesGeneratedQueryWithRasterizerDiscard"],
    "Geometry": ["?largePoints"],
    "Tessellation": ["?largePoints"],
    "MeshShadingEXT": ["meshShader"],
    "MeshShadingNV": ["meshShader"],
    "MultiView": _MULTIVIEW,
    "PhysicalStorageBufferAddresses": _STORES,
}

# By a member that is not zero.
MEMBER_NEEDS = {
    "VkRenderPassMultiviewCreateInfo.subpassCount": _MULTIVIEW,
    "VkSubpassDescription2.viewMask": _MULTIVIEW,
    "VkRenderingInfo.viewMask": _MULTIVIEW,
    "VkPipelineInputAssemblyStateCreateInfo.primitiveRestartEnable":
        ["?primitiveTopologyListRestart", "?primitiveTopologyPatchListRestart"],
    "vkCmdSetPrimitiveRestartEnable.primitiveRestartEnable":
        ["?primitiveTopologyListRestart", "?primitiveTopologyPatchListRestart"],
    "VkPipelineRasterizationLineStateCreateInfo.stippledLineEnable":
        ["?stippledRectangularLines", "?stippledBresenhamLines", "?stippledSmoothLines"],
    "vkCmdSetLineStippleEnableEXT.stippledLineEnable":
        ["?stippledRectangularLines", "?stippledBresenhamLines", "?stippledSmoothLines"],
}

# By the start of a format's name.
FORMAT_NEEDS = {"VK_FORMAT_BC": "textureCompressionBC", "VK_FORMAT_ETC2": "textureCompressionETC2",
                "VK_FORMAT_EAC": "textureCompressionETC2", "VK_FORMAT_ASTC": "textureCompressionASTC_LDR"}

# These change what is valid or what comes out, and show in no call.
NEVER_SHOWN = {
    "robustBufferAccess", "robustBufferAccess2", "robustImageAccess", "robustImageAccess2", "scalarBlockLayout",
    "uniformBufferStandardLayout", "shaderSubgroupExtendedTypes", "subgroupBroadcastDynamicId", "maintenance4",
    "maintenance5", "maintenance6", "shaderZeroInitializeWorkgroupMemory", "depthClampZeroOne",
}
