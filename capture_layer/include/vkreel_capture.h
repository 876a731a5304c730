/* Lets a program ask vkreel for a capture. It is C99 and C++, and there is nothing to link.
 *
 *   if (somethingLooksWrong) vkreelCapture(vkGetDeviceProcAddr, device, 1);
 *
 * Run the program with `vkreel capture --trigger`. Without that, the call does nothing. */
#ifndef VKREEL_CAPTURE_H
#define VKREEL_CAPTURE_H

#include <vulkan/vulkan_core.h>

/* What the layer gives for this name through vkGetDeviceProcAddr. */
#define VKREEL_REQUEST_CAPTURE_NAME "vkreelRequestCapture"
typedef VkBool32(VKAPI_PTR* PFN_vkreelRequestCapture)(uint32_t frames); /* NOLINT(modernize-use-using): also C */

/* Asks for a trace of `frames` frames, from the next present on, and returns at once. Any thread may call it.
 * Returns VK_TRUE if the layer has taken the request, and VK_FALSE if no layer is waiting or `frames` is 0. */
static inline VkBool32 vkreelCapture(PFN_vkGetDeviceProcAddr getDeviceProcAddr, VkDevice device, uint32_t frames) {
  const PFN_vkVoidFunction request = getDeviceProcAddr(device, VKREEL_REQUEST_CAPTURE_NAME);
#ifdef __cplusplus
  return request ? reinterpret_cast<PFN_vkreelRequestCapture>(request)(frames) : VK_FALSE;
#else
  return request ? ((PFN_vkreelRequestCapture)request)(frames) : VK_FALSE;
#endif
}

#endif
