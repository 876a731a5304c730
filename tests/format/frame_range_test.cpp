#include "format/frame_range.h"

#include "tests/format/support/expect_error.h"

namespace vkreel {
namespace {

TEST(FrameRange, ReadsItsThreeForms) {
  const auto members = [](const char* text) {
    std::string frames;
    for (uint64_t frame = 0; frame <= 6; ++frame) {
      if (FrameRange::parse(text).contains(frame)) frames += std::to_string(frame);
    }
    return frames;
  };
  EXPECT_EQ(members("2-4"), "234");
  EXPECT_EQ(members("3"), "3");
  EXPECT_EQ(members("4-"), "456");
}

TEST(FrameRange, SaysWhatIsWrongWithOtherText) {
  for (const char* text : {"", "-", "-3", "a", "1-b", "1-2-3", " 1", "+1", "1.5", "99999999999999999999"}) {
    EXPECT_TRUE(failsWith("write A-B, A or A-", [&] { FrameRange::parse(text); })) << text;
  }
  EXPECT_TRUE(failsWith("frames count from 1", [] { FrameRange::parse("0-3"); }));
  EXPECT_TRUE(failsWith("ends before it starts", [] { FrameRange::parse("5-4"); }));
}

TEST(FrameRange, IsCheckedAgainstTheLengthOfATrace) {
  EXPECT_NO_THROW(FrameRange().checkAgainst(1, 0));
  EXPECT_NO_THROW(FrameRange::parse("2-5").checkAgainst(1, 5));
  EXPECT_TRUE(failsWith("no frame 6: the trace has 5 frames", [] { FrameRange::parse("2-6").checkAgainst(1, 5); }));
  EXPECT_TRUE(failsWith("no frame 2: the trace has 1 frame", [] { FrameRange::parse("2-").checkAgainst(1, 1); }));
  EXPECT_NO_THROW(FrameRange().checkAgainst(60, 62));
  EXPECT_NO_THROW(FrameRange::parse("60-62").checkAgainst(60, 62));
  EXPECT_TRUE(failsWith("no frame 59: the trace has frame 60", [] { FrameRange::parse("59-").checkAgainst(60, 60); }));
}

}  // namespace
}  // namespace vkreel
