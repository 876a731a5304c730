// Field numbers are the file format. If one of these has to change, old traces no longer open.
#include <gtest/gtest.h>

#include <sstream>

#include "format/registry/registry.h"
#include "tests/format/support/reflection.h"

namespace vkreel {
namespace {

TEST(Numbering, CommandsStructuresAndMembersKeepTheirNumbers) {
  const struct {
    const char* message;
    const char* field;
    uint32_t number;
  } pins[] = {
      {"Call", "vkCreateInstance", 371127645},
      {"Call", "vkCmdDraw", 167745408},
      {"Call", "vkQueuePresentKHR", 358734235},
      {"Call", "vkQueueSubmit2", 345806929},
      {"Call", "vkQueueSubmit2KHR", 11605696},
      {"Call", "vkCmdDrawIndirectCount", 388812549},
      {"Call", "vkCmdDrawIndirectCountKHR", 43679260},
      {"Call", "vkCmdDrawIndirectCountAMD", 315466165},
      {"Next", "VkApplicationInfo", 1},
      {"Next", "VkPhysicalDeviceVulkan14Features", 56},
      {"Next", "unknown_sType", 18999},
      {"Next", "VkSwapchainCreateInfoKHR", 21000},
      {"Next", "VkPhysicalDeviceFeatures2", 79000},
      {"Next", "VkPipelineRenderingCreateInfo", 64002},
      {"VkBufferCreateInfo", "pNext", 2},
      {"VkBufferCreateInfo", "pQueueFamilyIndices", 8},
      {"VkExtent3D", "width", 1},
      {"VkShaderModuleCreateInfo", "pCode_blob", 1005},
      {"VkAccelerationStructureInstanceKHR", "accelerationStructureReference", 4},
      {"VkPhysicalDeviceLimits", "nonCoherentAtomSize", 106},
      {"vkCmdDraw", "firstInstance", 5},
      {"vkCreateBuffer", "result", 100},
  };
  for (const auto& [message, field, number] : pins) {
    EXPECT_EQ(protobufFields(message).at(field), number) << message << "." << field;
  }
}

// Nothing in the ABI keeps a union's members in order, so all that are told apart by their number are listed.
TEST(Numbering, TheEnvelopeAndUnionsKeepTheirNumbers) {
  // Fields from number 1 on; "-" is a number without a field.
  const std::map<std::string, std::string> pins = {
      {"Trace", "header records"},
      {"Header", "magic format_version writer registry_version program start_time devices - - - - - - - schema"},
      {"Device", "name driver api_version driver_version vendor_id device_id type"},
      {"Record",
       "thread boundaries time by_layer call commands memory_write blob warning late_result end polled_device"},
      {"Commands", "command_buffer calls"},
      {"MemoryWrite", "device memory ranges data data_blob mask"},
      {"Blob", "id data filter"},
      {"Index", "chunks totals stream_size truncated devices warnings"},
      {"Index.Chunk", "file_offset stream_offset before"},
      {"Index.Totals", "records blobs submits markers presents calls"},
      {"VkAccelerationStructureGeometryDataKHR", "triangles aabbs instances"},
      {"VkAccelerationStructureMotionInstanceDataNV", "staticInstance matrixMotionInstance srtMotionInstance"},
      {"VkClearColorValue", "float32"},
      {"VkClearValue", "color"},
      {"VkClusterAccelerationStructureOpInputNV", "pClustersBottomLevel pTriangleClusters pMoveObjects"},
      {"VkDescriptorDataEXT",
       "pSampler pCombinedImageSampler pInputAttachmentImage pSampledImage pStorageImage pUniformTexelBuffer "
       "pStorageTexelBuffer pUniformBuffer pStorageBuffer accelerationStructure"},
      {"VkDeviceOrHostAddressConstAMDX", "deviceAddress"},
      {"VkDeviceOrHostAddressConstKHR", "deviceAddress"},
      {"VkDeviceOrHostAddressKHR", "deviceAddress"},
      {"VkIndirectCommandsTokenDataEXT", "pPushConstant pVertexBuffer pIndexBuffer pExecutionSet"},
      {"VkIndirectExecutionSetInfoEXT", "pPipelineInfo pShaderInfo"},
      {"VkPerformanceCounterResultKHR", "int32 int64 uint32 uint64"},
      {"VkPerformanceValueDataINTEL", "value32 value64 valueFloat valueBool valueString"},
      {"VkPipelineExecutableStatisticValueKHR", "b32 i64 u64 f64"},
  };
  for (const auto& [message, names] : pins) {
    const auto fields = protobufFields(message);
    std::istringstream words(names);
    uint32_t number = 1;
    for (std::string name; words >> name; ++number) {
      if (name == "-") continue;
      EXPECT_EQ(fields.at(name), number) << message << "." << name;
    }
  }
}

TEST(Numbering, TheTablesFindEachCommandAndLinkByItsNumberInTheSchema) {
  for (const auto& [name, number] : protobufFields("Call")) {
    ASSERT_NE(findCommand(number), nullptr) << name;
    EXPECT_EQ(findCommand(number)->name, name);
    EXPECT_EQ(findCommand(name), findCommand(number));
  }
  for (const auto& [name, number] : protobufFields("Next")) {
    const Type* type = findChainedType(number);
    EXPECT_EQ(type ? type->name : "unknown_sType", name);
  }
}

}  // namespace
}  // namespace vkreel
