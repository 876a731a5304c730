// Shaders that cannot be compiled, and shaders that never end.
#include <chrono>

#include "tests/softdevice/device/harness/scene.h"

namespace vkreel::test {
namespace {

constexpr size_t kHeaderWords = 5;
constexpr uint32_t kOpIMul = 132;
constexpr const char* kSquare = "layout(binding = 0) buffer Value { uint value; }; void main() { value *= value; }";

class BadShaders : public testing::Test {
 protected:
  struct Outcome {
    VkResult result;
    std::string message;
  };

  Outcome tryToCreate(const Words& spirv, const char* entryPoint = "main") {
    testing::internal::CaptureStderr();
    auto stage = makeStage(gpu_, VK_SHADER_STAGE_COMPUTE_BIT, spirv);
    stage.pName = entryPoint;
    VkPipeline pipeline = VK_NULL_HANDLE;
    const VkResult result = tryComputePipeline(gpu_, bindings_.layout, stage, pipeline);
    EXPECT_EQ(pipeline == VK_NULL_HANDLE, result != VK_SUCCESS);
    return {result, testing::internal::GetCapturedStderr()};
  }

  static testing::AssertionResult isRefusal(const Outcome& outcome, const std::string& naming = "") {
    if (outcome.result < 0 && outcome.message.starts_with("vkreel: ") &&
        outcome.message.find(naming) != std::string::npos)
      return testing::AssertionSuccess();
    return testing::AssertionFailure() << "VkResult " << outcome.result << " with the message: " << outcome.message;
  }

  // The valid module with one word of its multiplication replaced.
  Words withMultiplication(size_t word, uint32_t replacement) const {
    Words spirv = valid_;
    size_t at = kHeaderWords;
    while ((spirv.at(at) & 0xffff) != kOpIMul) at += spirv[at] >> 16;
    spirv[at + word] = replacement;
    return spirv;
  }

  Gpu gpu_{driverUnderTestUnvalidated()};
  Buffer value_ = makeBuffer(gpu_, Words{7});
  Bindings bindings_ = makeBindings(gpu_, {storage(value_)});
  Words valid_ = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, kSquare);
};

TEST_F(BadShaders, InvalidModulesAreRefusedWithAMessage) {
  EXPECT_TRUE(isRefusal(tryToCreate(Words(40, 0x12345678))));
  EXPECT_TRUE(isRefusal(tryToCreate({valid_[0]})));
  EXPECT_TRUE(isRefusal(tryToCreate({valid_.begin(), valid_.end() - 4})));
  EXPECT_TRUE(isRefusal(tryToCreate(withMultiplication(0, kOpIMul)))) << "an instruction of no words";
  EXPECT_TRUE(isRefusal(tryToCreate(withMultiplication(0, 5 << 16 | 60000)), "60000"));
  EXPECT_TRUE(isRefusal(tryToCreate(withMultiplication(3, 54321)), "54321"));
  EXPECT_TRUE(isRefusal(tryToCreate(withMultiplication(0, 5 << 16 | (kOpIMul + 1))), "FMul")) << "of integers";
  EXPECT_TRUE(isRefusal(tryToCreate(valid_, "absent"), "absent"));

  dispatch(gpu_, kSquare, {storage(value_)});
  EXPECT_EQ(value_.words()[0], 49u) << "the device must still work";
}

// A clock could never be deterministic.
TEST_F(BadShaders, AnUnsupportedInstructionIsNamed) {
  const Words spirv =
      compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT,
                  "#extension GL_ARB_shader_clock : require\n" + substitute(kSquare, "*= value", "= clock2x32ARB().x"));
  EXPECT_TRUE(isRefusal(tryToCreate(spirv), "Clock"));
}

TEST_F(BadShaders, DamagedModulesAreRefusedOrCompiled) {
  const Words original = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, R"(
      layout(binding = 0) buffer Values { vec4 values[]; };
      shared mat2 matrix;
      float twice(inout vec2 pair) { return pair.x += length(matrix * pair); }
      void main() {
        vec2 pairs[3];
        for (int i = 0; i < 3; ++i) {
          pairs[i] = values[gl_LocalInvocationIndex + i].wy;
          switch (int(pairs[i].y)) { case 1: continue; case 2: values[i].z = twice(pairs[i]); }
        }
      })");
  Random random(1);
  size_t refused = 0;
  for (int count = 0; count < 300; ++count) {
    Words spirv = original;
    uint32_t& word = spirv[random.below(spirv.size())];
    word = random.pick({word + 1, word - 1, word ^ 1u << random.below(32), random.below(original[3])});
    const Outcome outcome = tryToCreate(spirv);
    if (outcome.result == VK_SUCCESS) continue;
    ++refused;
    EXPECT_TRUE(isRefusal(outcome)) << "damage " << count;
  }
  EXPECT_GT(refused, 100u);
}

// The buffer holds zero, which the compiler cannot know.
constexpr const char* kSpin =
    "layout(binding = 0) buffer Spin { uint step, turns; }; float spin() { uint n = 1; while (n != 0) n += step; "
    "return turns; }";

void expectCancelled(const std::function<void(Gpu&, const Descriptors&)>& work) {
  GpuOptions options = driverUnderTestUnvalidated();
  options.timeout = "1";
  Gpu gpu(options);
  const Descriptors descriptors = {storage(makeBuffer(gpu, 8))};
  testing::internal::CaptureStderr();
  const auto start = std::chrono::steady_clock::now();
  VkResult result = VK_SUCCESS;
  try {
    work(gpu, descriptors);
  } catch (const VulkanError& error) {
    result = error.result;
  }
  const std::chrono::duration<double> waited = std::chrono::steady_clock::now() - start;
  const std::string message = testing::internal::GetCapturedStderr();
  EXPECT_EQ(result, VK_ERROR_DEVICE_LOST);
  EXPECT_GE(waited.count(), 1);
  EXPECT_LT(waited.count(), 20);
  EXPECT_TRUE(message.starts_with("vkreel: ") && message.find("VKREEL_SOFT_TIMEOUT") != std::string::npos) << message;
  EXPECT_EQ(gpu.submitAndWait(gpu.record([](VkCommandBuffer) {})), VK_ERROR_DEVICE_LOST) << "a lost device stays lost";
}

TEST(EndlessShaders, ACancelledDispatchLosesTheDevice) {
  expectCancelled([](Gpu& gpu, const Descriptors& descriptors) {
    dispatch(gpu,
             std::string(kSpin) +
                 "layout(local_size_x = 64) in; void main() { if (gl_LocalInvocationIndex == 37) turns = uint(spin()); "
                 "barrier(); }",
             descriptors, {1000, 1000, 1});
  });
}

TEST(EndlessShaders, AnErrorStopsTheWorkerThatIsShadingEarlierDraws) {
  GpuOptions options = driverUnderTestUnvalidated();
  options.threads = "2";
  options.timeout = "0";
  Gpu gpu(options);
  Scene scene{.state = {.vertex = vertexShader("if (gl_InstanceIndex > 0) shade.r = spin();", kSpin)},
              .vertices = wholeTarget(),
              .descriptors = [&](Gpu&) { return Descriptors{storage(makeBuffer(gpu, 8))}; }};
  scene.draw = [](const Pass& pass) {
    // Only what is compiled already is shaded ahead.
    vkCmdDraw(pass.commands, 6, 1, 0, 0);
    fullBarrier(pass.commands);
    for (int draw = 0; draw < 100; ++draw) vkCmdDraw(pass.commands, 6, 300, 0, 0);
    const Bytes tooMany(1024);
    vkCmdPushConstants(pass.commands, VK_NULL_HANDLE, VK_SHADER_STAGE_ALL, 0, tooMany.size(), tooMany.data());
  };
  testing::internal::CaptureStderr();
  EXPECT_THROW(render(gpu, scene), VulkanError);
  EXPECT_NE(testing::internal::GetCapturedStderr().find("push constants"), std::string::npos);
}

TEST(EndlessShaders, ACancelledDrawLosesTheDevice) {
  for (const PipelineState& state : {PipelineState{.vertex = vertexShader("shade.r = spin();", kSpin)},
                                     PipelineState{.fragment = fragmentShader("result = vec4(spin());", kSpin)}}) {
    expectCancelled([&](Gpu& gpu, const Descriptors& descriptors) {
      render(gpu, {.state = state, .vertices = wholeTarget(), .descriptors = [&](Gpu&) { return descriptors; }});
    });
  }
}

}  // namespace
}  // namespace vkreel::test
