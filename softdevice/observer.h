// The software device's one public header: what Vulkan has no call for.
//
// An observer records a stretch of a device's work. Afterwards it can put the device's memory back to any moment of
// that stretch, and run any draw again while it reports every primitive and fragment. docs/analysis.md says how.
//
// Calls must come from one thread at a time, except for cancel(). They throw std::runtime_error.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <bit>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace vkreel::observer {

inline constexpr uint32_t kNone = UINT32_MAX;

using Bytes = std::span<const uint8_t>;  // in the device's memory, so the content follows Device::seek()
using Tag = std::shared_ptr<const void>;
using Value = std::array<double, 4>;

// One aspect of an image view.
struct Image {
  bool exists() const { return address != nullptr; }

  const uint8_t* address = nullptr;       // of its first texel
  VkFormat format = VK_FORMAT_UNDEFINED;  // a compressed image has that of its decoded texels
  VkImageAspectFlags aspect = 0;
  VkExtent3D extent = {};
  uint32_t layers = 1;
  uint32_t levels = 1;
  uint32_t samples = 1;
  std::array<uint64_t, 16> opaque = {};
};

struct Subresource {
  uint32_t level = 0;
  uint32_t layer = 0;  // or the slice of a volume
  uint32_t sample = 0;
  bool operator==(const Subresource&) const = default;
};

enum class ScalarType : uint8_t { kFloat, kUnsigned, kSigned };

inline double toNumber(uint32_t word, ScalarType type) {
  if (type == ScalarType::kFloat) return std::bit_cast<float>(word);
  return type == ScalarType::kSigned ? static_cast<double>(static_cast<int32_t>(word)) : word;
}

// Texels as a shader sees them, so sRGB ones are linear.
struct Texels {
  Value at(uint32_t x, uint32_t y) const {
    const uint32_t* texel = &words[4 * (size_t{y} * width + x)];
    return {toNumber(texel[0], type), toNumber(texel[1], type), toNumber(texel[2], type), toNumber(texel[3], type)};
  }

  uint32_t width = 0;
  uint32_t height = 0;
  uint32_t channels = 0;  // that the format has
  ScalarType type = ScalarType::kFloat;
  bool isSrgb = false;
  std::unique_ptr<uint32_t[]> words;  // four for each texel
};

// A subpass, or a dynamic render pass.
struct Pass {
  static constexpr uint32_t kDepth = 8;  // after the colour attachments
  static constexpr uint32_t kStencil = 9;

  std::array<Image, 10> attachments;
  std::array<Image, 10> resolveAttachments;
  VkRect2D area = {};
  uint32_t layers = 1;
};

// What a draw read, from its command or from memory.
struct DrawArguments {
  enum Kind : uint8_t { kVertices, kIndexed, kMesh, kMeshNv, kClusters };

  Kind kind = kVertices;  // each cluster is a draw of one of the first two kinds, unless they were all skipped
  uint32_t count = 0;     // of vertices or indices
  uint32_t instanceCount = 0;
  uint32_t first = 0;  // vertex, index or task
  int32_t vertexOffset = 0;
  uint32_t firstInstance = 0;
  std::array<uint32_t, 3> groups = {};
  uint32_t drawIndex = 0;                                           // or the cluster's ID
  uint32_t sequence = kNone;                                        // of generated commands
  VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;  // for mesh draws, the list that they emit
  VkPipeline pipeline = VK_NULL_HANDLE;                             // null with shader objects
  bool isSkipped = false;                                           // by conditional rendering
};

// One or the other.
struct Source {
  Bytes bytes;
  Image image;
};

// Execution reached a mark, or made a draw.
struct Event {
  Tag tag;  // null for a draw
  DrawArguments draw;
  uint32_t pass = kNone;
  // These concern the command after a mark.
  std::vector<Source> sources;                      // what it copied or resolved, or took its arguments from
  std::optional<std::array<uint32_t, 3>> dispatch;  // the workgroups of its first one
};

// What became of a primitive or of a sample. One that got further is greater.
enum class Fate : uint8_t {
  kNoOutput,  // tessellation or the geometry shader made nothing of it
  kCulledByShader,
  kNotRasterized,
  kNoSuchLayer,  // or viewport
  kNanPosition,
  kOutsideFrustum,
  kCullDistance,
  kClipDistance,
  kDegenerate,
  kBackFaceCulled,
  kFrontFaceCulled,
  kBetweenSamples,
  kScissored,
  kMaskedOut,
  kDiscarded,
  kFailedDepthBounds,
  kFailedStencil,
  kFailedDepth,
  kDrawn,
};
inline constexpr size_t kFateCount = static_cast<size_t>(Fate::kDrawn) + 1;

enum class Winding : uint8_t { kUnknown, kClockwise, kCounterClockwise };  // as seen in the framebuffer

// Of a primitive that left the last shader.
struct Verdict {
  uint32_t samplesCovered = 0;
  uint32_t samplesPassed = 0;
  uint32_t fates = 0;  // a bit for each that it or one of its samples met
  Winding winding = Winding::kUnknown;
  bool isBackFacing = false;
  uint8_t viewport = 0;
  uint8_t stream = 0;

  Fate fate() const { return static_cast<Fate>(std::bit_width(fates | 1) - 1); }
};

enum class Stage : uint8_t { kInput, kVertex, kTessellation, kGeometry, kMesh };

// One word of each vertex: of a variable of the stage's shader, or at the input of a built-in that it may not declare.
struct Column {
  static constexpr uint32_t kUser = 0xffff;

  uint32_t builtIn = kUser;
  uint32_t index = 0;     // location * 4 + component, or the element of a built-in
  uint32_t variable = 0;  // its id in the SPIR-V
  uint32_t word = 0;      // within the variable, or within one element if it has one for each vertex
  bool isPerPrimitive = false;
};

// The primitives that left one stage. At the input and after the vertex shader, their corners are in the order of the
// specification's equations. The first two columns of the input are VertexIndex and InstanceIndex.
struct Primitives {
  uint32_t count() const { return views.size(); }
  std::span<const uint32_t> cornersOf(uint32_t primitive) const {
    return std::span(corners).subspan(size_t{primitive} * size, size);
  }
  uint32_t word(uint32_t vertex, size_t column) const { return words[vertex * columns.size() + column]; }

  Stage stage = Stage::kInput;
  uint32_t size = 0;  // corners of a primitive
  std::vector<Column> columns;
  std::vector<uint32_t> words;
  std::vector<uint32_t> corners;  // numbers of vertices; kNone for an adjacent one that nothing shaded
  // These have an element for each primitive, or are empty where they do not apply.
  std::vector<uint8_t> views;
  std::vector<uint8_t> provoking;   // a corner; patches have none
  std::vector<uint32_t> origins;    // its primitive in the stage before, or its meshlet
  std::vector<uint32_t> ownValues;  // the vertex that holds its columns for each primitive
};

struct Meshlet {
  std::optional<std::array<uint32_t, 3>> task;
  std::array<uint32_t, 3> workgroup = {};
  uint32_t firstVertex = 0;
};

// The end of a run of indices: a restart, or the end of the draw if that leaves vertices over.
struct RunEnd {
  uint64_t position = 0;  // in the index buffer
  uint32_t dropped = 0;   // the vertices before it that make no whole primitive
  bool isRestart = false;
};

struct CoveredPixel {
  uint32_t primitive = kNone;  // the last that was drawn here, or else the last that covered it
  uint16_t fragments = 0;
  Fate fate = Fate::kNoOutput;  // of that primitive's fragment
};

struct DrawResult {
  static constexpr uint32_t kMaxPrimitives = 1 << 23;  // of a stage; what follows is drawn and counted, but not listed

  CoveredPixel pixelAt(uint32_t x, uint32_t y) const {
    const size_t index = size_t{y} * width + x;
    return x < width && index < pixels.size() ? pixels[index] : CoveredPixel();
  }

  std::vector<Verdict> verdicts;  // for the primitives of the last stage
  uint64_t inputPrimitives = 0;
  uint64_t samplesPassed = 0;
  bool isTruncated = false;
  bool writesAttachments = false;

  // The rest is filled in only on request.
  std::vector<Primitives> stages;
  std::vector<uint32_t> positions;  // of each corner of the input, in the index buffer or among the vertices
  std::vector<RunEnd> runEnds;
  std::vector<std::array<float, 6>> tessellationLevels;  // of each patch: four outer and two inner
  std::vector<Meshlet> meshlets;
  std::vector<VkViewport> viewports;
  uint32_t width = 0;
  std::vector<CoveredPixel> pixels;  // rows of one layer, as far as the render area reaches
};

struct StateField {
  const char* group;
  std::string name;
  const char* type;  // the name of a Vulkan enumeration, "VkBool32", or empty for numbers
  std::vector<double> values;
};

struct Descriptor {
  Bytes buffer;
  Image image;
  std::vector<StateField> sampler;
};

struct Binding {
  uint32_t variable = 0;  // its id in the SPIR-V
  uint32_t set = 0;
  uint32_t binding = 0;
  uint32_t count = 0;
};

struct BoundShader {
  VkShaderStageFlagBits stage = {};
  std::span<const uint32_t> spirv;  // as the program gave it
  std::string entryPoint;
  std::vector<std::pair<uint32_t, std::vector<uint32_t>>> specialization;  // the words of each constant ID
  std::vector<Binding> bindings;  // those that it uses; none in a draw that was skipped or empty
};

struct VertexAttribute {
  uint32_t location = 0;
  uint32_t binding = 0;
  VkFormat format = VK_FORMAT_UNDEFINED;
  uint32_t offset = 0;
  uint32_t stride = 0;
  std::optional<uint32_t> divisor;  // if it advances with the instance
  Bytes buffer;
};

struct DrawState {
  std::vector<StateField> fields;
  std::vector<BoundShader> shaders;
  std::vector<VertexAttribute> attributes;
  Bytes indices;
  uint32_t indexBytes = 0;
  std::vector<uint8_t> pushConstants;
};

struct SampleValues {
  Value value = {};  // in the image that was asked about
  std::optional<double> depth;
  std::optional<uint32_t> stencil;
};

struct PixelEvent {
  enum Kind : uint8_t { kFragment, kClear, kWrite };  // the last is any other change, such as a copy or a dispatch

  Kind kind = kFragment;
  size_t event = 0;
  SampleValues before;
  SampleValues after;
  // Only of a fragment.
  uint32_t primitive = 0;  // of the last stage
  uint32_t sample = 0;
  Fate fate = Fate::kDrawn;
  bool isBackFacing = false;
  std::optional<float> depth;
  std::optional<Value> output;  // if the shader has one for the image
};

// The features that a program enabled, and the limits that it has to keep to.
struct Rules {
  using Groups = std::array<uint64_t, 4>;  // along each axis, and in all

  bool robustBufferAccess = false;
  bool robustBufferAccess2 = false;
  bool nullDescriptor = false;
  bool drawIndirectFirstInstance = false;
  uint32_t drawIndirectCount = 0;
  Groups computeGroups = {};
  Groups taskGroups = {};
  Groups meshGroups = {};
  uint32_t tasksNv = 0;
  uint32_t emittedTasksNv = 0;
  uint32_t sequences = 0;
};

// One rule that one draw or dispatch broke.
struct Violation {
  enum Kind : uint8_t {
    kIndexRange,
    kVertexFetch,
    kInstanceFetch,
    kFirstInstance,
    kDrawCount,
    kComputeGroups,
    kTaskGroups,
    kMeshGroups,
    kTasksNv,
    kEmittedGroups,
    kEmittedTasksNv,
    kMeshVertices,
    kMeshPrimitives,
    kUniformRange,
    kStorageRange,
    kArrayIndex,
    kUnboundDescriptor,
    kUnwrittenDescriptor,
    kNullDescriptor,
    kDestroyedResource,
    kDestroyedSampler,
    kSequenceCount,  // also if it only exceeds maxSequenceCount, which need not be wrong
    kSequenceRange,
    kExecutionSetEntry,
    kAddressInNoBuffer,
    kAddressUsage,
    kAddressAlignment,
  };

  Kind kind = kIndexRange;
  int64_t value = 0;
  uint64_t limit = 0;
  Tag command;            // the latest mark in a command buffer
  uint32_t draw = kNone;  // from 0 within its stretch
  uint32_t sequence = kNone;
  // Each of these concerns some of the kinds.
  bool isIndexed = false;
  bool isShaderObject = false;
  uint32_t axis = 0;  // of Rules::Groups
  VkBufferUsageFlags usage = 0;
  VkShaderStageFlags stage = 0;
  uint32_t set = kNone;
  uint32_t binding = kNone;  // of that set, or of a vertex buffer
  uint32_t element = kNone;
  uint32_t location = kNone;
};

// The work from one mark of the queue to the next.
struct Stretch {
  Tag tag;  // null for the first of an audit
  uint32_t draws = 0;
  std::vector<Violation> violations;
};

class Device {
 public:
  // Adds an event to a command buffer that is being recorded, or to the queue.
  virtual void mark(VkCommandBuffer commands, Tag tag) = 0;
  virtual void mark(Tag tag) = 0;

  // From the first call on, all work is held against the rules, and work that breaks one cannot harm the device. That
  // call must come before any object is made, and rules out start(). Later ones may change the limits.
  virtual void check(const Rules& rules) = 0;
  // What was executed since the last call. The queue must be idle, or waiting for the host.
  virtual std::vector<Stretch> takeAudit() = 0;

  // The queue must be idle, or waiting for the host, during each of these. From start() to resume(), the process has a
  // handler for SIGSEGV, and objects outlast their destruction. From stop() to resume(), no Vulkan call may be made.
  virtual void start() = 0;
  virtual void stop() = 0;
  virtual void resume() = 0;
  // The same as resume() and start(), but far cheaper.
  virtual void restart() = 0;

  // These serve between stop() and resume(). `event` is an index into events().
  virtual const std::vector<Event>& events() const = 0;
  virtual const std::vector<Pass>& passes() const = 0;
  // Of a draw or a dispatch.
  virtual DrawState state(size_t event) const = 0;
  virtual Descriptor descriptor(size_t event, VkShaderStageFlagBits stage, size_t binding, uint32_t element) const = 0;
  // Puts memory back to just before an event. One beyond the last stands for the end.
  virtual void seek(size_t event) = 0;
  // To the moment of start(), which is before what the host wrote ahead of the first event.
  virtual void rewind() = 0;
  // In order, the events that may have changed any of the bytes. No other did, though the host may have.
  virtual std::vector<size_t> writersOf(Bytes bytes) const = 0;
  // Begins to compile what observe() will need, in the background.
  virtual void prepare() = 0;
  // Runs a draw again, and leaves memory as it was just after it. Without `layer`, it reports only verdicts.
  virtual DrawResult observe(size_t event, std::optional<uint32_t> layer) = 0;
  // All that touched a texel, for every sample. It follows a resolve attachment to the one that is resolved.
  virtual std::vector<PixelEvent> history(const Image& image, const Subresource& subresource, uint32_t x,
                                          uint32_t y) = 0;

  // These serve at any time. read() takes every `step`th texel of every `step`th row.
  virtual Texels read(const Image& image, const Subresource& subresource, uint32_t step) = 0;
  virtual Image colorOf(VkImage image) const = 0;
  // Rows of texels with nothing between them.
  virtual Bytes bytesOf(const Image& image, const Subresource& subresource) const = 0;
  // From a device address to the end of its buffer.
  virtual Bytes bytesAt(VkDeviceAddress address) const = 0;
  virtual Bytes bytesOf(VkImage image) const = 0;
  virtual Bytes bytesOf(VkBuffer buffer) const = 0;
  // The driver's latest message, which is the reason for a failed call.
  virtual std::string lastMessage() const = 0;
  // Ends whatever is running, and leaves the device fit only to be destroyed.
  virtual void cancel() = 0;

 protected:
  ~Device() = default;
};

// From vkGetDeviceProcAddr, to be called before the device is used. The result lasts as long as the VkDevice. It is
// null if the driver was built with another version of this header.
inline constexpr const char* kEntryPoint = "vkObserveDeviceVKREEL";
inline constexpr uint32_t kVersion = 2;
using EntryPoint = Device* (*)(VkDevice device, uint32_t version);

inline Device* observe(VkDevice device, PFN_vkGetDeviceProcAddr getAddress) {
  const auto entry = reinterpret_cast<EntryPoint>(getAddress(device, kEntryPoint));
  return entry != nullptr ? entry(device, kVersion) : nullptr;
}
inline constexpr const char* kOtherVersion = "the software device is from another version of vkreel";

}  // namespace vkreel::observer
