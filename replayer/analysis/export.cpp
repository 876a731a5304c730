#include "replayer/analysis/export.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>

#include "format/error.h"

namespace vkreel::analysis {

void checkExportPath(const std::string& path) {
  if (!path.ends_with(".csv") && !path.ends_with(".glb")) throw Error(path + " ends in neither .glb nor .csv");
}

void exportStage(const DrawDetails& details, size_t stage, const std::string& path) {
  checkExportPath(path);
  if (stage >= details.stages.size())
    throw Error(fmt::format("draw {} has nothing to export. {}", details.info.number, details.summary.whyEmpty));
  const std::string content = path.ends_with(".csv") ? toCsv(details, stage) : toGlb(details, stage);
  const std::string partial = fmt::format("{}.{}.part", path, ::getpid());
  std::FILE* file = std::fopen(partial.c_str(), "wxe");
  if (!file) throw Error(fmt::format("cannot write {}: {}", path, errorText(errno)));
  const bool isWritten = std::fwrite(content.data(), 1, content.size(), file) == content.size();
  if (std::fclose(file) == 0 && isWritten && std::rename(partial.c_str(), path.c_str()) == 0) return;
  const int cause = errno;
  std::remove(partial.c_str());
  throw Error(fmt::format("cannot write {}: {}", path, errorText(cause)));
}

}  // namespace vkreel::analysis
