// What a game sees of the layer's shared library.

#include <gmock/gmock.h>

#include "tests/support/paths.h"
#include "tests/support/process.h"

namespace vkreel::test {
namespace {

using testing::HasSubstr;
using testing::Not;

std::string inspect(std::vector<std::string> tool) {
  tool.push_back(builtFile("lib/libVkLayer_vkreel_capture.so"));
  const ProcessResult result = runProcess({tool});
  EXPECT_EQ(result.status, 0) << result;
  return result.out;
}

TEST(LayerLibrary, ExportsOnlyTheLoadersEntryPoint) {
  EXPECT_EQ(inspect({"nm", "--dynamic", "--defined-only", "--format=just-symbols"}),
            "vkNegotiateLoaderLayerInterfaceVersion\n");
}

TEST(LayerLibrary, NeedsNoLibraryThatAGameMayBring) {
  const std::string dynamic = inspect({"readelf", "--dynamic"});
  EXPECT_THAT(dynamic, HasSubstr("[libc.so.6]"));
  for (const char* name : {"[libstdc++", "[libgcc", "[libzstd", "[libz.", "[libprotobuf", "[libvulkan"}) {
    EXPECT_THAT(dynamic, Not(HasSubstr(name)));
  }
}

}  // namespace
}  // namespace vkreel::test
