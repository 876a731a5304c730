// What a checked shader does besides its work. For any other shader, these emit nothing.
#include "softdevice/shader/fault_log.h"
#include "softdevice/shader/translator.h"

namespace vkreel::soft {

using namespace jit;

// A helper invocation may access anything.
void Translator::reportFaults(const Address& address, Bool isFaulty, Int serial, Int reach) const {
  forEachBit(laneBits(isFaulty & mask_ & live_.get()), [&](Int lane) {
    call(read(services_, &FaultLog::report),
         {services_, Int(shader_.findResource(address.variable)), extract(address.element, lane), extract(serial, lane),
          extract(reach, lane)});
  });
}

void Translator::checkDescriptor(const Address& address, bool wantsSampler) const {
  if (!shader_.checks.isOn || !address.descriptor.exists()) return;
  const Int serial = readEach(address.descriptor, wantsSampler ? &Descriptor::samplerSerial : &Descriptor::serial);
  reportFaults(address, below(serial, kNoResource), serial, constantOf(64, wantsSampler ? FaultLog::kSampler : 0));
}

// A null descriptor has no range to keep to.
void Translator::checkAccess(const Address& address) const {
  if (!address.exactOffset.exists()) return checkDescriptor(address, false);
  const Int serial = readEach(address.descriptor, &Descriptor::serial);
  const Int end = address.exactOffset + constantOf(64, address.pointee.size(module_));
  const Bool isNegative = address.exactOffset < constantOf(64, 0);
  const Bool isOutside = isNegative | (end > resize(address.size, 64));
  reportFaults(address, below(serial, kNoResource) | (isOutside & (serial != kNoResource)), serial,
               select(isNegative, address.exactOffset, end));
}

void Translator::followOffset(Address& address, Int index, uint32_t stride) {
  if (address.exactOffset.exists())
    address.exactOffset = address.exactOffset + resize(index, 64, true) * constantOf(64, stride);
}

}  // namespace vkreel::soft
