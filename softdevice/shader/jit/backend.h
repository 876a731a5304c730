// From emitted values to machine code in this process, through LLVM's optimiser, the disk cache and ORC.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>

namespace vkreel::soft::jit {

struct Target {
  int lanes = 4;        // of the routine's varying values
  int vectorLanes = 4;  // of the widest instructions that it may use
  std::filesystem::path cacheFolder;
};

using EntryPoint = void (*)(const void*, const void*, const void*, const void*);

struct MachineCode {
  EntryPoint entry = nullptr;
  std::shared_ptr<void> owner;  // unloads the code
};

// Runs `emit` to build a routine, and makes it callable. Safe on several threads at once.
MachineCode compile(const Target& target, const std::function<void()>& emit);

}  // namespace vkreel::soft::jit
