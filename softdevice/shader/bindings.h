// What a running shader can reach besides its inputs. JIT code reads these structures directly.
#pragma once

#include <atomic>
#include <cstdint>

#include "softdevice/common/serial.h"
#include "softdevice/shader/address_space.h"
#include "softdevice/texture/image_routines.h"

namespace vkreel::soft {

// One element of a descriptor set. As it starts out, it reads zero and writes nothing.
struct Descriptor {
  uint8_t* data = nullptr;
  uint32_t size = 0;
  uint32_t sizeToEnd = 0;  // of the buffer, which limits a dynamic offset
  const ImageDescriptor* image = &kNullImage;
  const SamplerDescriptor* sampler = &kNullSampler;
  uint32_t serial = kUnwritten;  // of its buffer or view
  uint32_t samplerSerial = kUnwritten;
};
inline constexpr Descriptor kNullDescriptor;

// The descriptors behind one entry of Shader::resources. There is always at least one.
struct BoundResource {
  const Descriptor* descriptors = &kNullDescriptor;
  uint32_t count = 1;

  const Descriptor& operator[](uint32_t index) const { return index < count ? descriptors[index] : kNullDescriptor; }
};

// Routines reach the driver only through these pointers, so their object code needs no symbols and can be cached.
struct DeviceServices {
  const std::atomic<uint32_t>* cancelled = nullptr;
  ImageRoutines* imageRoutines = nullptr;
  const AddressSpace* addressSpace = nullptr;
  decltype(&ImageRoutines::lookUp) lookUpImageRoutine = &ImageRoutines::lookUp;
  decltype(&AddressSpace::translate) translateAddress = &AddressSpace::translate;
  const Descriptor* nullDescriptor = &kNullDescriptor;
  uint32_t zeroWord = 0;  // read in place of whatever is out of bounds
};

struct ShaderBindings {
  const BoundResource* resources = nullptr;
  const uint8_t* pushConstants = nullptr;  // as many as the shader declares
  const DeviceServices* services = nullptr;
};

// For a long loop of the driver's own, which should end when a shader's would.
inline bool isCancelled(const ShaderBindings& bindings) { return *bindings.services->cancelled != 0; }

}  // namespace vkreel::soft
