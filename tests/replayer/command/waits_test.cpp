// Waits that a replay could hang in, or pass too early. The validation layer shows the latter: it objects to
// destroying a fence unless its work was seen to finish.

#include "tests/programs/quirks_layer/quirks.h"
#include "tests/replayer/command/made_up_program.h"

namespace vkreel::test {
namespace {

using ReplayedWaits = MadeUpProgram;

TEST_F(ReplayedWaits, ForAnIdleQueueHaveATimeLimit) {
  submit({.timeline = createTimeline(), .awaits = 1});
  call(args::vkQueueWaitIdle{queue_});
  EXPECT_TRUE(failsSaying(replay(quirks::kImpatient), "(vkQueueWaitIdle): the device did not finish in time"));
}

TEST_F(ReplayedWaits, ForAnIdleDeviceHaveATimeLimit) {
  submit({.timeline = createTimeline(), .awaits = 1});
  call(args::vkDeviceWaitIdle{device_});
  EXPECT_TRUE(failsSaying(replay(quirks::kImpatient), "(vkDeviceWaitIdle): the device did not finish in time"));
}

}  // namespace
}  // namespace vkreel::test
