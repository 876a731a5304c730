// A logical device: its one queue, and what its objects share.
#pragma once

#include "softdevice/api/handles.h"
#include "softdevice/queue/queue.h"

namespace vkreel::soft {

struct Device {
  explicit Device(const Settings& settings)
      : target(jit::targetFor(settings)),
        imageRoutines(target),
        queue(settings, signals, imageRoutines, addressSpace) {}

  LoaderSlot loaderSlot;
  jit::Target target;
  Signals signals;
  ImageRoutines imageRoutines;
  AddressSpace addressSpace;
  Queue queue;
};

}  // namespace vkreel::soft
