// Virtual device addresses, through VK_KHR_buffer_device_address.
#include "tests/softdevice/device/harness/evaluate.h"

namespace vkreel::test {
namespace {

constexpr const char* kNodeDeclarations = R"(
    #extension GL_EXT_buffer_reference : require
    #extension GL_EXT_buffer_reference_uvec2 : require
    layout(buffer_reference) buffer Node;
    layout(buffer_reference, buffer_reference_align = 8) buffer Node { Node next; uint value; uint visits; };
    layout(binding = 0) buffer Starts { uvec2 starts[]; };)";

struct Node {
  VkDeviceAddress next;
  uint32_t value;
  uint32_t visits;
};

GpuOptions withAddresses(GpuOptions options) {
  static constexpr VkPhysicalDeviceBufferDeviceAddressFeatures kFeatures{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_BUFFER_DEVICE_ADDRESS_FEATURES,
      .bufferDeviceAddress = VK_TRUE,
      .bufferDeviceAddressCaptureReplay = VK_TRUE};
  options.deviceExtensions = {VK_KHR_BUFFER_DEVICE_ADDRESS_EXTENSION_NAME};
  options.extensionFeatures = &kFeatures;
  return options;
}

// Calls one of the extension's functions, all of which give an address.
template <typename Info>
uint64_t ask(const Gpu& gpu, const char* function, const Info& info) {
  return reinterpret_cast<uint64_t (*)(VkDevice, const Info*)>(vkGetDeviceProcAddr(gpu.device(), function))(
      gpu.device(), &info);
}

VkBufferDeviceAddressInfo infoOf(VkBuffer buffer) {
  return {VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, buffer};
}

VkDeviceAddress addressOf(const Gpu& gpu, VkBuffer buffer) {
  return ask(gpu, "vkGetBufferDeviceAddressKHR", infoOf(buffer));
}

struct Nodes {
  Nodes(Gpu& gpu, size_t count) {
    const VkMemoryAllocateFlagsInfo flags{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                          .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    buffer = makeBuffer(gpu, count * sizeof(Node), VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT, &flags);
    address = addressOf(gpu, buffer.handle);
  }

  Node& operator[](size_t index) const { return reinterpret_cast<Node*>(buffer.mapped)[index]; }

  Buffer buffer;
  VkDeviceAddress address;
};

TEST(DeviceAddresses, EachInvocationFollowsItsOwnPointers) {
  Gpu gpu(withAddresses(driverUnderTest()));
  // One list that alternates between two buffers. Invocation n starts at node n.
  constexpr uint32_t kCount = 40;
  const Nodes halves[] = {{gpu, kCount / 2}, {gpu, kCount / 2}};
  std::vector<VkDeviceAddress> starts(kCount + 1);
  for (uint32_t index = kCount; index-- > 0;) {
    starts[index] = halves[index % 2].address + index / 2 * sizeof(Node);
    halves[index % 2][index / 2] = {starts[index + 1], index, 0};
  }
  const Texels sums =
      evaluate(gpu, std::string(kNodeDeclarations) + R"(
      uint sum(Node node) {
        uint total = 0;
        for (; uvec2(node) != uvec2(0); node = node.next) {
          total += node.value;
          atomicAdd(node.visits, 1);
        }
        return total;
      })",
               "uvec4(sum(Node(starts[i])), 0, 0, 0)", {storage(makeBuffer(gpu, starts))}, kCount, kUvec4);
  EXPECT_TRUE(
      follows(sums, [](uint32_t first, uint32_t) { return Color{(first + kCount - 1.0) * (kCount - first) / 2}; }));
  for (uint32_t index = 0; index < kCount; ++index) EXPECT_EQ(halves[index % 2][index / 2].visits, index + 1);
}

TEST(DeviceAddresses, AnAddressOfNoBufferReadsZeroAndWritesNothing) {
  Gpu gpu(withAddresses(driverUnderTestUnvalidated()));
  const Nodes nodes(gpu, 4);
  Node onTheHost{0, 5, 0};
  const std::vector<VkDeviceAddress> starts = {0,
                                               8,
                                               ~VkDeviceAddress{7},
                                               nodes.address + (1 << 30),
                                               nodes.address ^ VkDeviceAddress{1} << 62,
                                               reinterpret_cast<uintptr_t>(&onTheHost),
                                               reinterpret_cast<uintptr_t>(nodes.buffer.mapped)};
  nodes[0].value = 6;
  const Words before = nodes.buffer.words();
  const Texels read =
      evaluate(gpu, std::string(kNodeDeclarations) + R"(
      uvec4 misbehave(Node node) {
        uint value = node.value;
        node.visits = 1;
        return uvec4(value, atomicAdd(node.value, 1), uvec2(node.next));
      })",
               "misbehave(Node(starts[i]))", {storage(makeBuffer(gpu, starts))}, countOf(starts), kUvec4);
  EXPECT_TRUE(follows(read, [](uint32_t, uint32_t) { return Color{}; }));
  EXPECT_EQ(nodes.buffer.words(), before);
  EXPECT_EQ(onTheHost.visits, 0u);
}

// What is captured of a buffer, and given back to have it at the same address again.
struct CapturedAddress {
  uint64_t ofBuffer = 0;
  uint64_t ofMemory = 0;
};

// Makes a buffer at `captured` unless that is zero, and fills `captured` in.
VkDeviceAddress makeReplayable(Gpu& gpu, CapturedAddress& captured) {
  const VkBufferOpaqueCaptureAddressCreateInfo bufferAddress{
      VK_STRUCTURE_TYPE_BUFFER_OPAQUE_CAPTURE_ADDRESS_CREATE_INFO, nullptr, captured.ofBuffer};
  VkBuffer buffer = gpu.create(VkBufferCreateInfo{.pNext = &bufferAddress,
                                                  .flags = VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT,
                                                  .size = 4096,
                                                  .usage = VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT});
  const VkMemoryOpaqueCaptureAddressAllocateInfo memoryAddress{
      VK_STRUCTURE_TYPE_MEMORY_OPAQUE_CAPTURE_ADDRESS_ALLOCATE_INFO, nullptr, captured.ofMemory};
  const VkMemoryAllocateFlagsInfo flags{
      VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, &memoryAddress,
      VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT | VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT};
  VkMemoryRequirements requirements{};
  vkGetBufferMemoryRequirements(gpu.device(), buffer, &requirements);
  VkDeviceMemory memory = gpu.allocate(requirements, 0, &flags);
  check(vkBindBufferMemory(gpu.device(), buffer, memory, 0));
  captured.ofBuffer = ask(gpu, "vkGetBufferOpaqueCaptureAddressKHR", infoOf(buffer));
  captured.ofMemory = ask(gpu, "vkGetDeviceMemoryOpaqueCaptureAddressKHR",
                          VkDeviceMemoryOpaqueCaptureAddressInfo{
                              VK_STRUCTURE_TYPE_DEVICE_MEMORY_OPAQUE_CAPTURE_ADDRESS_INFO, nullptr, memory});
  return addressOf(gpu, buffer);
}

TEST(DeviceAddresses, AreGivenBackAtReplayInAnyOrder) {
  CapturedAddress first;
  CapturedAddress second;
  Gpu capturing(withAddresses(driverUnderTest()));
  const VkDeviceAddress ofFirst = makeReplayable(capturing, first);
  const VkDeviceAddress ofSecond = makeReplayable(capturing, second);
  EXPECT_NE(ofFirst, ofSecond);

  Gpu replaying(withAddresses(driverUnderTest()));
  EXPECT_EQ(makeReplayable(replaying, second), ofSecond);
  EXPECT_EQ(makeReplayable(replaying, first), ofFirst);
}

TEST(DeviceAddresses, AreTheSameOnEveryRun) {
  const auto addresses = [](Gpu& gpu) { return std::array{Nodes(gpu, 10).address, Nodes(gpu, 100'000).address}; };
  // Both at once, so that their memory on the host cannot be the same.
  Gpu first(withAddresses(driverUnderTest()));
  Gpu second(withAddresses(driverUnderTest()));
  EXPECT_EQ(addresses(first), addresses(second));
}

}  // namespace
}  // namespace vkreel::test
