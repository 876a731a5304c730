#include "replayer/diff/phrases.h"

#include <gtest/gtest.h>

namespace vkreel::diff {
namespace {

TEST(Phrases, ALongValueIsCutToWhereItDiffers) {
  const std::string before(1000, 'x');
  const std::string after(1000, 'y');
  const Cause cause = {"shader", "a line", {'`' + before + "1.0" + after + '`', '`' + before + "2.0`"}};
  EXPECT_EQ(cause.text(), "a line is `..." + before.substr(0, 40) + "1.0" + after.substr(0, 117) +
                              "...` in A and `..." + before.substr(0, 40) + "2.0` in B");
}

}  // namespace
}  // namespace vkreel::diff
