#include "replayer/analysis/export.h"

#include <fmt/format.h>

#include "format/error.h"
#include "replayer/system/files.h"

namespace vkreel::analysis {

void checkExportPath(const std::string& path) {
  if (!path.ends_with(".csv") && !path.ends_with(".glb")) throw Error(path + " ends in neither .glb nor .csv");
}

void exportStage(const DrawDetails& details, size_t stage, const std::string& path) {
  checkExportPath(path);
  if (stage >= details.stages.size())
    throw Error(fmt::format("draw {} has nothing to export. {}", details.info.number, details.summary.whyEmpty));
  writeFile(path, path.ends_with(".csv") ? toCsv(details, stage) : toGlb(details, stage));
}

}  // namespace vkreel::analysis
