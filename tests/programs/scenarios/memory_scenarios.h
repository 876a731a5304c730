#pragma once

#include "tests/programs/framework/resources.h"
#include "tests/programs/framework/scenario.h"

namespace vkreel::programs {

// Adds each scenario twice, because memory that the device can write has to be tracked in another way than memory that
// it can only read. The parameter is the usage of the buffer that the host writes.
struct MemoryScenarios {
  struct Entry {
    std::string name;
    void (*run)(VkBufferUsageFlags usage);
  };

  MemoryScenarios(std::initializer_list<Entry> entries) {
    for (const Entry& entry : entries) {
      addScenario("memory", {entry.name + "_read_only", [run = entry.run] { run(kDeviceReads); }});
      addScenario("memory", {entry.name + "_writable", [run = entry.run] { run(kDeviceWrites); }});
    }
  }
};

}  // namespace vkreel::programs
