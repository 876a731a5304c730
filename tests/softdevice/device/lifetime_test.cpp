// Submitted work sees its descriptors as they were, and what they point to outlasts the program's handle.
#include "tests/softdevice/device/harness/compute.h"

namespace vkreel::test {
namespace {

class Lifetimes : public testing::Test {
 protected:
  void pointAt(VkBuffer source) {
    const VkDescriptorBufferInfo info{source, 0, VK_WHOLE_SIZE};
    const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     .dstSet = adder_.bindings.set,
                                     .descriptorCount = 1,
                                     .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                     .pBufferInfo = &info};
    vkUpdateDescriptorSets(gpu_.device(), 1, &write, 0, nullptr);
  }

  Gpu gpu_{driverUnderTestUnvalidated()};
  Buffer sum_ = makeBuffer(gpu_, Words{0});
  Kernel adder_{gpu_,
                R"(
                layout(binding = 0) buffer Source { uint source; };
                layout(binding = 1) buffer Sum { uint sum; };
                void main() { sum = 10 * sum + source + 1; })",
                {storage(makeBuffer(gpu_, Words{1})), storage(sum_)}};
};

TEST_F(Lifetimes, AnUpdateComesAfterTheWorkThatWasSubmittedBeforeIt) {
  VkEvent event = gpu_.create(VkEventCreateInfo{});
  VkCommandBuffer commands = gpu_.record([&](VkCommandBuffer recording) {
    vkCmdWaitEvents(recording, 1, &event, VK_PIPELINE_STAGE_HOST_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, nullptr, 0,
                    nullptr, 0, nullptr);
    adder_.dispatch(recording);
  });
  check(gpu_.submit(commands, VK_NULL_HANDLE));
  pointAt(makeBuffer(gpu_, Words{2}).handle);
  check(gpu_.submit(commands, VK_NULL_HANDLE));
  pointAt(makeBuffer(gpu_, Words{3}).handle);
  check(vkSetEvent(gpu_.device(), event));
  check(gpu_.submitAndWait(commands));
  EXPECT_EQ(sum_.words(), Words{234});
}

TEST_F(Lifetimes, ADescriptorOfFreedMemoryReadsZero) {
  VkBuffer buffer = gpu_.create(VkBufferCreateInfo{.size = 4, .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT});
  const VkMemoryAllocateInfo info{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = 4096};
  VkDeviceMemory memory = VK_NULL_HANDLE;
  check(vkAllocateMemory(gpu_.device(), &info, nullptr, &memory));
  check(vkBindBufferMemory(gpu_.device(), buffer, memory, 0));
  gpu_.run([&](VkCommandBuffer commands) { vkCmdFillBuffer(commands, buffer, 0, 4, 7); });
  pointAt(buffer);
  vkFreeMemory(gpu_.device(), memory, nullptr);
  gpu_.run([&](VkCommandBuffer commands) { adder_.dispatch(commands); });
  EXPECT_EQ(sum_.words(), Words{1});
}

}  // namespace
}  // namespace vkreel::test
