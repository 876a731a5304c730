// A small game in several passes, into which its arguments plant changes. Each frame has, in this order:
//
//   a dispatch that writes the arguments and the count of the indirect draws
//   draw 1        a caster, into the shadow map
//   draw 2        the floor, which reads that map
//   draws 3, 4    a textured sign, and a pane of glass over its corner
//   draws 5 to 7  three crates, which differ only in their push constants
//   draws 8, 9    indirect
//   draws 10, 11  a wall, and a ghost that the wall hides
//
// Threads record those of the main pass, and every run allocates in an order and at offsets of its own.
#include <random>
#include <set>
#include <thread>

#include "tests/softdevice/device/harness/everything.h"
#include "tests/softdevice/device/harness/swapchain.h"

namespace vkreel::test {
namespace {

struct Constants {
  std::array<float, 4> place = {};  // an offset in pixels, and one in depth
  Vec4 paint = {1, 1, 1, 1};
};

struct Uniforms {
  std::array<float, 16> camera = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
  Vec4 tint = {1, 1, 1, 1};
  Vec4 unread = {};
};

constexpr const char* kInputs = R"(
    #extension GL_KHR_shader_subgroup_basic : require
    layout(push_constant) uniform Pushed { vec4 place; vec4 paint; } pushed;
    layout(binding = 0) uniform Scene { mat4 camera; vec4 tint; vec4 unread; } scene;
    layout(binding = 1) uniform sampler2D lettering;
    layout(binding = 2) uniform sampler2D shadows;
)";

class Game {
 public:
  Game(Gpu& gpu, std::set<std::string> changes) : gpu_(gpu), changes_(std::move(changes)) {
    std::vector<std::function<void()>> allocations = {
        [this] { color_ = target(kRgba8, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT); },
        [this] { depth_ = target(VK_FORMAT_D32_SFLOAT, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT); },
        [this] { shadows_ = target(VK_FORMAT_D32_SFLOAT, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT); },
        [this] { makeLettering(); },
        [this] { makeGeometry(); },
        [this] { uniforms_ = makeBuffer(gpu_, uniformOffset_ + sizeof(Uniforms)); },
        [this] { arguments_ = makeBuffer(gpu_, 64); }};
    std::ranges::shuffle(allocations, random_);
    for (const auto& allocate : allocations) allocate();
    const VkFilter filter = has("sampler") ? VK_FILTER_LINEAR : VK_FILTER_NEAREST;
    const Descriptor block = withType(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, storage(uniforms_, uniformOffset_));
    shadowBindings_ = makeBindings(gpu, {block});
    bindings_ =
        makeBindings(gpu, {block, sampled(gpu, lettering_.view, {.magFilter = filter}), sampled(gpu, shadows_.view)});
    shadowPass_ = makePass({shadows_});
    mainPass_ = makePass({color_, depth_});
  }

  void play() {
    const Swapchain swapchain(gpu_, makeHeadlessSurface(gpu_), {has("size") ? kWidth - 1 : kWidth, kHeight});
    const int loading = has("slow-loading") ? 4 : 1;
    for (int frame = 1 - loading; frame <= (has("short") ? 2 : 3); ++frame) {
      frame_ = std::max(frame, 0);
      for (int shown = 0; shown < (has("flash") && frame == 2 ? 2 : 1); ++shown) {
        isFlash_ = has("flash") && frame == 2 && shown == 0;
        renderFrame();
        if (!has("offscreen")) swapchain.present(color_);
      }
    }
  }

 private:
  bool has(const std::string& change) const { return changes_.contains(change); }
  // The first frame only clears, the second is the same in every run, and the change comes with the third.
  bool now(const std::string& change) const { return frame_ >= 2 && has(change); }

  Image target(VkFormat format, VkImageUsageFlags usage) {
    return makeImage(gpu_,
                     {.format = format, .extent = {kWidth, kHeight, 1}, .usage = usage | VK_IMAGE_USAGE_SAMPLED_BIT});
  }

  void makeLettering() {
    Bytes texels(size_t{4} * 4 * 4, 255);
    for (size_t i = 0; i < 16; ++i) texels[4 * i] = 17 * i;
    if (has("texel")) texels[4 * 6 + 1] = 0;
    upload(gpu_, lettering_ = makeImage(gpu_, {.extent = {4, 4, 1}}), texels);
  }

  // A square of 20 pixels at the origin, as six vertices and again as four with indices, and then the floor.
  void makeGeometry() {
    const auto corner = [](float s, float t) { return vertexAt(20 * s, 20 * t, {s, t, 0, 1}); };
    std::vector<Vertex> vertices = {
        corner(0, 0), corner(0, 1), corner(1, 0), corner(1, 0), corner(0, 1),
        corner(1, 1), corner(0, 0), corner(0, 1), corner(1, 0), corner(1, has("vertex") ? 1.25F : 1)};
    for (const auto& [s, t] : {std::pair(0, 0), {0, 1}, {1, 0}, {1, 0}, {0, 1}, {1, 1}})
      vertices.push_back(vertexAt(kWidth * s, 30 + 71 * t, {}, 0.9F));
    vertices.insert(vertices.begin(), firstVertex_, Vertex());
    vertices_ = makeBuffer(gpu_, vertices);
    indices_ = makeBuffer(gpu_, Words{0, 1, 2, 2, has("index") ? 0U : 1U, 3});
  }

  VkRenderPass makePass(const std::vector<Image>& images) {
    std::vector<VkAttachmentDescription> descriptions;
    descriptions.reserve(images.size());
    for (const Image& image : images) descriptions.push_back(describeAttachment(image, VK_ATTACHMENT_LOAD_OP_CLEAR));
    if (images.size() > 1) descriptions.back().storeOp = VK_ATTACHMENT_STORE_OP_DONT_CARE;
    const VkAttachmentReference color = {0, kGeneral};
    const VkAttachmentReference depth = {countOf(images) - 1, kGeneral};
    const VkSubpassDescription subpass{
        .colorAttachmentCount = countOf(images) - 1, .pColorAttachments = &color, .pDepthStencilAttachment = &depth};
    return gpu_.create(VkRenderPassCreateInfo{.attachmentCount = countOf(descriptions),
                                              .pAttachments = descriptions.data(),
                                              .subpassCount = 1,
                                              .pSubpasses = &subpass});
  }

  static PipelineState painting(const std::string& body, const std::string& declarations = "") {
    PipelineState state = {
        vertexShader("gl_Position = scene.camera * position + vec4(pushed.place.xyz / vec3(75, 50.5, 1), 0);"
                     "gl_Position.y += 0.5 * gl_InstanceIndex;",
                     kInputs),
        fragmentShader(body, kInputs + declarations)};
    state.testDepth(VK_COMPARE_OP_LESS_OR_EQUAL);
    return state;
  }

  Commands drawing(const PipelineState& state, const Constants& constants, const Commands& draw,
                   bool castsShadow = false) {
    const Bindings& bindings = castsShadow ? shadowBindings_ : bindings_;
    VkPipeline pipeline = Pass{gpu_, nullptr, castsShadow ? shadowPass_ : mainPass_, bindings}.create(state);
    return [=, this](VkCommandBuffer commands) {
      vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
      bindings.bind(commands, VK_PIPELINE_BIND_POINT_GRAPHICS);
      const auto words = std::bit_cast<std::array<uint32_t, 8>>(constants);
      bindings.push(commands, {words.begin(), words.end()});
      const VkDeviceSize offset = firstVertex_ * sizeof(Vertex);
      vkCmdBindVertexBuffers(commands, 0, 1, &vertices_.handle, &offset);
      draw(commands);
    };
  }

  static Commands square(uint32_t instances = 1, uint32_t first = 0) {
    return [=](VkCommandBuffer commands) { vkCmdDraw(commands, 6, instances, first, 0); };
  }

  Commands sign() {
    PipelineState state = painting("result = texture(lettering, shade.xy) * scene.tint;");
    if (now("cull")) state.raster.cullMode = VK_CULL_MODE_FRONT_BIT;
    if (now("topology")) state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
    if (now("attribute")) state.attributes[1].format = VK_FORMAT_R32_SFLOAT;
    // The texture is uploaded in the first frame, and shows from the second on.
    return drawing(state, {{10, 10}}, [this](VkCommandBuffer commands) {
      vkCmdBindIndexBuffer(commands, indices_.handle, 0, VK_INDEX_TYPE_UINT32);
      vkCmdDrawIndexed(commands, 6, 1, 0, 6, 0);
    });
  }

  Commands glass() {
    PipelineState state =
        painting(substitute("result = vec4(0.2, 0.4, 1, ALPHA);", "ALPHA", now("shader") ? "0.75" : "0.5"));
    state.attachments = {now("blend") ? blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE) : kOver};
    if (now("write-mask")) state.attachments[0].colorWriteMask = VK_COLOR_COMPONENT_R_BIT;
    if (now("scissor")) state.scissor.extent.width = 30;
    if (now("viewport")) state.viewport.x = 4;
    return drawing(state, {{20, 20}}, square(now("instances") ? 2 : 1));
  }

  Commands crate(int number) {
    const bool isOdd = number == 1;
    const PipelineState state =
        painting(isOdd && now("driver-draw") ? "result = vec4(gl_SubgroupSize / 16.0);" : "result = pushed.paint;");
    return drawing(state,
                   {{50.0F + 24.0F * float(number), 4.0F * float(frame_)},
                    {0.8F, isOdd && now("push-constant") ? 0.75F : 0.5F, 0.2F, 1}},
                   square());
  }

  std::vector<Commands> mainDraws() {
    std::vector<Commands> draws = {
        drawing(painting("result = vec4(vec3(0.5 * texelFetch(shadows, ivec2(gl_FragCoord.xy), 0).r), 1);"), {},
                square(1, 10)),
        sign(),
        glass(),
        crate(0),
        crate(1),
        crate(2)};
    if (now("moved")) std::swap(draws[1], draws[2]);
    if (now("reordered")) std::swap(draws[3], draws[5]);
    if (now("dropped")) draws.erase(draws.begin() + 4);
    if (now("added")) draws.push_back(crate(3));
    draws.push_back(drawing(painting("result = pushed.paint;"), {{60, 40}}, [this](VkCommandBuffer commands) {
      VKREEL_CALL(gpu_, vkCmdDrawIndirectCount)(commands, arguments_.handle, 0, arguments_.handle, 32, 2, 16);
    }));
    PipelineState wall = painting("result = pushed.paint;");
    wall.depthStencil.depthWriteEnable = !now("depth-write");
    PipelineState ghost = painting("result = pushed.paint;");
    if (now("depth-test")) ghost.depthStencil.depthCompareOp = VK_COMPARE_OP_ALWAYS;
    draws.push_back(drawing(wall, {{120, 70}, {0, 0.6F, 0, 1}}, square()));
    draws.push_back(drawing(ghost, {{120, 70, 0.25F}}, square()));
    return draws;
  }

  std::vector<VkCommandBuffer> recordOnThreads(const std::vector<Commands>& draws) {
    std::vector<VkCommandBuffer> buffers(draws.size());
    std::vector<std::jthread> threads;
    threads.reserve(draws.size());
    for (size_t i = 0; i < draws.size(); ++i) {
      threads.emplace_back([&, i, pool = gpu_.create(VkCommandPoolCreateInfo{}), delay = random_() % 2000] {
        std::this_thread::sleep_for(std::chrono::microseconds(delay));
        const VkCommandBufferAllocateInfo allocation{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool,
                                                     VK_COMMAND_BUFFER_LEVEL_SECONDARY, 1};
        check(vkAllocateCommandBuffers(gpu_.device(), &allocation, &buffers[i]));
        const VkCommandBufferInheritanceInfo pass{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO,
                                                  .renderPass = mainPass_};
        const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, nullptr,
                                             VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT, &pass};
        check(vkBeginCommandBuffer(buffers[i], &begin));
        draws[i](buffers[i]);
        check(vkEndCommandBuffer(buffers[i]));
      });
    }
    threads.clear();
    return buffers;
  }

  void writeArguments(VkCommandBuffer commands) {
    const uint32_t second = now("specialization") ? 3 : 6;
    const VkSpecializationMapEntry entry = {0, 0, sizeof second};
    const VkSpecializationInfo specialization = {1, &entry, sizeof second, &second};
    const Kernel culling(gpu_,
                         substitute(R"(
        #extension GL_KHR_shader_subgroup_basic : require
        layout(local_size_x = 1) in;
        layout(constant_id = 0) const uint kSecondCount = 0;
        layout(push_constant) uniform Culling { uint vertices; uint draws; } culling;
        layout(binding = 0) buffer Arguments { uvec4 draws[2]; uint count; uint spare; } arguments;
        void main() {
          arguments.draws[0] = uvec4(culling.vertices, 1, 0, 0);
          arguments.draws[1] = uvec4(kSecondCount, 1, 0, 1);
          arguments.count = culling.draws;
          arguments.spare = SPARE;
        })",
                                    "SPARE", now("driver-dispatch") ? "gl_SubgroupSize" : "0"),
                         {storage(arguments_)}, &specialization);
    culling.bindings.push(commands, {now("computed-argument") ? 3U : 6U, now("computed-count") ? 1U : 2U});
    culling.dispatch(commands);
    fullBarrier(commands);
  }

  void castShadows(VkCommandBuffer commands) {
    PipelineState state = painting("");
    state.fragment =
        now("driver-depth") ? kInputs + std::string("void main() { gl_FragDepth = gl_SubgroupSize / 16.0; }") : "";
    state.attachments.clear();
    beginPass(gpu_, commands, shadowPass_, {shadows_}, {{.depthStencil = {1, 0}}});
    drawing(state, {{now("shadow") ? 14.0F : 10.0F, 70}}, square(), true)(commands);
    vkCmdEndRenderPass(commands);
    fullBarrier(commands);
  }

  void renderFrame() {
    Uniforms uniforms;
    uniforms.unread[0] = static_cast<float>(random_() % 1000);
    if (now("uniform")) uniforms.tint[2] = 0.25F;
    if (now("camera")) uniforms.camera[12] = 0.125F;
    std::memcpy(uniforms_.mapped + uniformOffset_, &uniforms, sizeof uniforms);
    const std::vector<VkCommandBuffer> draws =
        recordOnThreads(frame_ == 0 || isFlash_ ? std::vector<Commands>() : mainDraws());
    gpu_.run([&](VkCommandBuffer commands) {
      if (!draws.empty()) writeArguments(commands);
      if (!draws.empty()) castShadows(commands);
      const VkClearValue sky = {.color = {{isFlash_ ? 1.0F : 0.0F, 0, now("clear") ? 0.5F : 0.25F, 1}}};
      // The last two words are no part of a depth and stencil value, and hold whatever was there before.
      const VkClearValue far = {.color = {{now("depth-clear") ? 0.001F : 1, 0, float(changes_.size()), 0}}};
      beginPass(gpu_, commands, mainPass_, {color_, depth_}, {sky, far}, {{0, 0}, {kWidth, kHeight}},
                VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
      if (!draws.empty()) vkCmdExecuteCommands(commands, countOf(draws), draws.data());
      vkCmdEndRenderPass(commands);
    });
  }

  Gpu& gpu_;
  std::set<std::string> changes_;
  std::mt19937 random_{std::random_device()()};
  uint32_t firstVertex_ = random_() % 50;
  VkDeviceSize uniformOffset_ = 256 * (random_() % 8);
  int frame_ = 0;
  bool isFlash_ = false;
  Image color_, depth_, shadows_, lettering_;
  Buffer vertices_, indices_, uniforms_, arguments_;
  Bindings bindings_, shadowBindings_;
  VkRenderPass shadowPass_ = VK_NULL_HANDLE;
  VkRenderPass mainPass_ = VK_NULL_HANDLE;
};

}  // namespace
}  // namespace vkreel::test

int main(int argc, char** argv) try {
  using namespace vkreel::test;
  GpuOptions options = withEverything();
  options.validate = false;
  if (const char* cache = std::getenv("VKREEL_SOFT_CACHE")) options.cache = cache;
  Gpu gpu(options);
  Game(gpu, {argv + 1, argv + argc}).play();
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
