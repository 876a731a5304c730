// Sends the host's signals and waits for the imported semaphore to the exported one.
#include "tests/programs/quirks_layer/hooks.h"

namespace vkreel::quirks {
namespace {

VkDevice exporter;
VkSemaphore exported;
VkSemaphore imported;

VkResult getFd(VkDevice device, const VkSemaphoreGetFdInfoKHR* info, int* fd) {
  exporter = device;
  exported = info->semaphore;
  *fd = -1;
  return VK_SUCCESS;
}

VkResult importFd(VkDevice, const VkImportSemaphoreFdInfoKHR* info) {
  imported = info->semaphore;
  return VK_SUCCESS;
}

VkResult signalSemaphore(VkDevice device, const VkSemaphoreSignalInfo* info) {
  if (info->semaphore != imported) return NEXT(vkSignalSemaphore)(device, info);
  VkSemaphoreSignalInfo real = *info;
  real.semaphore = exported;
  return NEXT(vkSignalSemaphore)(exporter, &real);
}

VkResult waitSemaphores(VkDevice device, const VkSemaphoreWaitInfo* info, uint64_t timeout) {
  if (info->pSemaphores[0] != imported) return NEXT(vkWaitSemaphores)(device, info, timeout);
  VkSemaphoreWaitInfo real = *info;
  real.pSemaphores = &exported;
  return NEXT(vkWaitSemaphores)(exporter, &real, timeout);
}

}  // namespace

std::span<const Hook> sharedSemaphoreHooks() {
  static const Hook kHooks[] = {HOOK(vkGetSemaphoreFdKHR, getFd), HOOK(vkImportSemaphoreFdKHR, importFd),
                                HOOK(vkSignalSemaphore, signalSemaphore), HOOK(vkWaitSemaphores, waitSemaphores)};
  return kHooks;
}

}  // namespace vkreel::quirks
