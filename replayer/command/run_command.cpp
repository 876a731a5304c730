// vkreel run.

#include "replayer/command/commands.h"
#include "replayer/command/program_runner.h"
#include "replayer/environment/soft_environment.h"

namespace vkreel {

int runOnSoftDevice(const std::vector<std::string>& program) {
  useOnlySoftDevice();
  return ProgramRunner::adoptEnd(ProgramRunner().run(program));
}

}  // namespace vkreel
