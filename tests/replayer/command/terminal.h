#pragma once

#include <string>
#include <vector>

#include "format/container/file.h"

namespace vkreel::test {

// A pseudo-terminal. It holds a few thousand bytes until they are read.
class Terminal {
 public:
  explicit Terminal(unsigned short columns = 80);

  // Arguments that run `argv` as the leader of a session on this terminal, which is also its stdin and stderr.
  std::vector<std::string> wrap(const std::vector<std::string>& argv) const;

  void type(std::string_view keys) const;
  // All that has been printed since the last call.
  std::string read() const;
  void hangUp() { master_.close(); }

 private:
  File master_;
  std::string path_;
};

}  // namespace vkreel::test
