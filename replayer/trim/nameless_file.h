// Files for the steps between an input and an output, of which nothing stays behind if the process is killed.
#pragma once

#include <functional>
#include <string>

#include "format/container/file.h"

namespace vkreel {

// `write` makes a file at the path that it is given, in the folder for temporary files. Throws Error.
File makeNameless(const std::function<void(const std::string& path)>& write);
// Serves for as long as the file is open.
std::string pathOf(const File& file);

}  // namespace vkreel
