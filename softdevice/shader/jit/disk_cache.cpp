#include "softdevice/shader/jit/disk_cache.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/BLAKE3.h>
#include <unistd.h>

#include <fstream>
#include <iterator>

namespace vkreel::soft::jit {
namespace {

// A cryptographic hash, because shaders are untrusted and must not be able to claim another routine's entry.
std::string digest(const std::string& bytes) {
  return llvm::toHex(llvm::BLAKE3::hash<16>(llvm::arrayRefFromStringRef(bytes)), true);
}

}  // namespace

DiskCacheEntry::DiskCacheEntry(const std::filesystem::path& folder, const std::string& key) {
  if (!folder.empty()) path_ = folder / digest(key);
}

std::string DiskCacheEntry::read() const {
  std::ifstream file(path_, std::ios::binary);
  std::string checksum;
  if (!std::getline(file, checksum)) return {};
  const std::string contents(std::istreambuf_iterator<char>(file), {});
  return digest(contents) == checksum ? contents : "";
}

void DiskCacheEntry::write(const std::string& contents) const {
  if (path_.empty()) return;
  std::error_code failure;
  std::filesystem::create_directories(path_.parent_path(), failure);
  // Renaming makes the entry appear whole to other processes.
  const std::string temporary = path_.string() + "." + std::to_string(gettid());
  std::ofstream(temporary, std::ios::binary) << digest(contents) << '\n' << contents;
  std::filesystem::rename(temporary, path_, failure);
}

}  // namespace vkreel::soft::jit
