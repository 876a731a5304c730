#include "tests/softdevice/device/harness/evaluate.h"

#include "tests/softdevice/device/harness/scene.h"

namespace vkreel::test {
namespace {

// The buffer that takes the results, and the GLSL function `store(i)` that writes one.
struct Results {
  Results(Gpu& gpu, const std::string& expression, Descriptors& descriptors, uint32_t count, VkFormat format)
      : buffer(makeBuffer(gpu, count * sizeof(Vec4))) {
    const auto binding = std::ranges::count(descriptors, false, &Descriptor::continuesArray);
    descriptors.push_back(storage(buffer));
    glsl = "\nlayout(binding = " + std::to_string(binding) + ") buffer Results { " + describe(format).glslPrefix() +
           "vec4 results[]; };\nvoid store(int i) { results[i] = " + expression + "; }\n";
  }

  Buffer buffer;
  std::string glsl;
};

}  // namespace

Texels evaluate(Gpu& gpu, const std::string& declarations, const std::string& expression, Descriptors descriptors,
                uint32_t count, VkFormat resultFormat) {
  const Results results(gpu, expression, descriptors, count, resultFormat);
  dispatch(gpu, declarations + results.glsl + R"(
      layout(local_size_x = 32) in;
      void main() { if (gl_GlobalInvocationID.x < results.length()) store(int(gl_GlobalInvocationID.x)); })",
           descriptors, {(count + 31) / 32, 1, 1});
  return results.buffer.texels(resultFormat);
}

Texels evaluateInFragments(Gpu& gpu, const std::string& declarations, const std::string& expression,
                           Descriptors descriptors, uint32_t count, VkFormat resultFormat) {
  const Results results(gpu, expression, descriptors, count, resultFormat);
  Scene scene{.colorFormats = {}, .vertices = wholeTarget(), .descriptors = [&](Gpu&) { return descriptors; }};
  scene.state.attachments.clear();
  scene.state.scissor.extent = {32, 32};
  scene.state.fragment = declarations + results.glsl + R"(
      void main() {
        for (int i = int(gl_FragCoord.x) + 32 * int(gl_FragCoord.y); i < results.length(); i += 32 * 32) store(i);
      })";
  render(gpu, scene);
  return results.buffer.texels(resultFormat);
}

VkFormat shaderFormat(const TexelFormat& format) {
  if (!format.isInteger()) return kRgba32f;
  return format.numeric() == Numeric::kUint ? kUvec4 : VK_FORMAT_R32G32B32A32_SINT;
}

}  // namespace vkreel::test
