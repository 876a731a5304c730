#include "replayer/playback/step.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/snapshot/usage.h"
#include "replayer/playback/kept_devices.h"

namespace vkreel::playback {
namespace {

std::string nameOf(const Site& site) { return fmt::format("{}::{}", site.owner->name, site.field->name); }

template <class Visit>
void forEachElement(const Site& site, Visit visit) {
  for (uint32_t i = 0; i < site.count; ++i) visit(site.first + size_t{i} * site.field->size);
}

bool isVirtual(VkObjectType type) {
  return type == VK_OBJECT_TYPE_DEVICE_MEMORY || type == VK_OBJECT_TYPE_SWAPCHAIN_KHR;
}

// The usual case, kept short: one handle that the table has, and that stays there.
bool translateKnownHandle(const Site& site, const HandleTable& handles) {
  const auto type = static_cast<VkObjectType>(site.field->target);
  if (site.count != 1 || site.field->has(Field::kDestroyed) || isVirtual(type)) return false;
  const uint64_t handle = handles.find({type, load<uint64_t>(site.first)});
  if (handle != 0) store(site.first, handle);
  return handle != 0;
}

bool isHandleOutput(const Site& site) { return site.isOutput && site.field->kind == Kind::Handle; }

// Both halves of a transfer name the change of layout, which takes place once. Between families that became one they
// are two barriers, so only the release keeps it.
template <class Barrier>
void mergeTransfer(Barrier& barrier, const QueueMap& queues, uint32_t recordingFamily) {
  if (!queues.becameOne(barrier.srcQueueFamilyIndex, barrier.dstQueueFamilyIndex)) return;
  const bool isRelease = recordingFamily == barrier.srcQueueFamilyIndex;
  (isRelease ? barrier.dstAccessMask : barrier.srcAccessMask) = 0;
  if constexpr (requires { barrier.oldLayout; }) {
    if (!isRelease) barrier.oldLayout = barrier.newLayout;
  }
}

template <class... Barrier>
void mergeTransferAt(const Site& site, const QueueMap& queues, uint32_t recordingFamily) {
  uint8_t* owner = site.first - site.field->offset;
  ((site.owner->id == kTypeId<Barrier> ? mergeTransfer(*reinterpret_cast<Barrier*>(owner), queues, recordingFamily)
                                       : void()),
   ...);
}

}  // namespace

void warnOfGuessedAddresses(Report& report, const std::string& where) {
  report.warnHere("addresses in " + where,
                  "values in " + where +
                      " look like device addresses and were moved with their buffers; that is a guess, "
                      "and an address that is stored in any other form stays wrong");
}

void Step::translate() {
  device->pruner.prune(command, arguments);
  if (device->queueMap.mergesFamilies() && command.moment == Moment::InCommandBuffer) mergeOwnershipTransfers();
  for (const Site& site : sites) {
    if (site.isOutput) continue;
    if (site.field->kind == Kind::Handle) [[likely]] {
      if (!translateKnownHandle(site, device->handles)) translateHandles(site);
    } else if (site.field->kind == Kind::Address) {
      translateAddresses(site);
    } else if (site.field->kind == Kind::Host) {
      throw Error(nameOf(site) + " refers to something in the capturing process, which cannot be replayed");
    } else if (site.field->role != Role::ShaderData || device->addresses.hasMoved()) {
      translateRole(site);
    }
  }
}

void Step::mergeOwnershipTransfers() const {
  for (const Site& site : sites) {
    if (site.field->role != Role::QueueFamily || std::string_view(site.field->name) != "srcQueueFamilyIndex") continue;
    mergeTransferAt<VkImageMemoryBarrier, VkImageMemoryBarrier2, VkBufferMemoryBarrier, VkBufferMemoryBarrier2>(
        site, device->queueMap, device->recordingFamilies[load<uint64_t>(arguments)]);
  }
}

void Step::translateHandles(const Site& site) {
  const Field& field = *site.field;
  const auto type = static_cast<VkObjectType>(field.target);
  // The type of such a handle is in another member, and the driver only compares it.
  if (type == VK_OBJECT_TYPE_UNKNOWN) return;
  if (isVirtual(type)) {
    throw Error(nameOf(site) + " cannot be replayed, because memory and swapchains are virtual in a replay");
  }
  forEachElement(site, [&](uint8_t* element) {
    const HandleTable::Key key{type, load<uint64_t>(element)};
    store(element, field.has(Field::kMaybeGarbage) ? device->handles.find(key) : device->resolve(key));
    if (field.has(Field::kDestroyed)) device->handles.remove(key);
  });
}

void Step::translateAddresses(const Site& site) const {
  forEachElement(site, [&](uint8_t* element) {
    const auto captured = load<uint64_t>(element);
    const std::optional<uint64_t> address = captured == 0 ? 0 : device->addresses.translate(captured);
    if (!address)
      throw Error(fmt::format("{} is the device address {}, which is in no buffer", nameOf(site), hexText(captured)));
    store(element, *address);
  });
}

void Step::translateRole(const Site& site) const {
  if (site.field->role == Role::ShaderData) {
    if (device->addresses.translateIn({site.first, site.count}, [](auto...) { return true; })) {
      warnOfGuessedAddresses(session.report, nameOf(site));
    }
    return;
  }
  forEachElement(site, [&](uint8_t* element) {
    const auto value = load<uint32_t>(element);
    if (site.field->role == Role::QueueFamily) {
      // A barrier that transfers nothing may name any family twice.
      const bool isOfBarrier =
          site.field->shape == Shape::Value && std::string_view(site.field->name) != "queueFamilyIndex";
      if (!isOfBarrier || value < device->capturing.queueFamilies.size())
        store(element, device->queueMap.family(value));
    } else {
      store(element, device->layoutFor(load<VkImageLayout>(element)));
    }
  });
}

bool Step::executeUnless(std::initializer_list<VkResult> failures, uint64_t owner) {
  try {
    execute(owner);
    return true;
  } catch (const Error&) {
    if (std::ranges::count(failures, resultOf(command, arguments)) == 0) throw;
    return false;
  }
}

void Step::execute(uint64_t owner) {
  const PFN_vkVoidFunction function = device->vk[command.id];
  if (!function || command.moment != Moment::InCommandBuffer) return executeAny(function, owner);
  command.invoke(function, arguments);
  if (command.returnsVkResult) check(resultOf(command, arguments), command.name);
}

[[gnu::noinline]] void Step::executeAny(PFN_vkVoidFunction function, uint64_t owner) {
  if (!function) {
    throw Error(
        fmt::format("it needs {}, which {} lacks", command.origin, device->instance->traits.properties.deviceName));
  }
  std::vector<uint64_t> captured;
  for (const Site& site : sites) {
    if (isHandleOutput(site)) forEachElement(site, [&](uint8_t* e) { captured.push_back(load<uint64_t>(e)); });
  }
  {
    std::optional<snapshot::WiderUsage> usage;
    if (session.widensUsage) usage.emplace(command, arguments);
    device->kept ? device->kept->invoke(command, arguments, sites) : command.invoke(function, arguments);
  }
  check(resultOf(command, arguments), command.name);

  const bool creates = std::string_view(command.name).starts_with("vkCreate");
  auto next = captured.begin();
  std::optional<HandleTable::Key> missing;
  for (const Site& site : sites) {
    if (!isHandleOutput(site)) continue;
    forEachElement(site, [&](uint8_t* element) {
      const HandleTable::Key key{static_cast<VkObjectType>(site.field->target), *next++};
      const auto handle = load<uint64_t>(element);
      if (key.captured != 0 && handle == 0) missing = key;
      if (key.captured == 0 || handle == 0) return;
      creates ? device->handles.addCreated(key, handle) : device->handles.addBorrowed(key, handle, owner);
      if (key.type == VK_OBJECT_TYPE_QUEUE || key.type == VK_OBJECT_TYPE_COMMAND_BUFFER)
        session.setOwner(key.captured, *device);
    });
  }
  // Only now, so that the others are in the table and get destroyed.
  if (missing) {
    throw Error(fmt::format("the driver did not make the {} {} that the program got ({})",
                            vkreel::nameOf(missing->type), hexText(missing->captured),
                            vkreel::nameOf(resultOf(command, arguments))));
  }
}

}  // namespace vkreel::playback
