#include "tests/support/scratch_folder.h"

#include <cstdio>
#include <cstdlib>
#include <string>
#include <system_error>

namespace vkreel::test {

ScratchFolder::ScratchFolder() {
  std::string name = std::filesystem::temp_directory_path() / "vkreel-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::system_error(errno, std::generic_category(), name);
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  if (std::getenv("VKREEL_KEEP_SCRATCH") != nullptr) {
    std::fprintf(stderr, "kept %s\n", path_.c_str());
    return;
  }
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace vkreel::test
