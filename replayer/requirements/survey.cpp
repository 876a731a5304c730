#include "replayer/requirements/survey.h"

#include <algorithm>
#include <unordered_map>

#include "format/codec/decoder.h"
#include "format/codec/elements.h"
#include "format/error.h"
#include "format/registry/chain.h"
#include "format/registry/failures.h"
#include "replayer/requirements/treatment.h"
#include "replayer/requirements/walk.h"

namespace vkreel::requirements {
namespace {

// No enumeration has as many. A damaged trace may.
constexpr size_t kMaxValues = 4096;
// Each costs a search of the schema.
constexpr size_t kMaxUnknownCommands = 64;

// Of one member, or of all members of one enumeration.
struct Values {
  void add(uint64_t value, bool isEnumerant) {
    bits |= value;
    highest = std::max(highest, value);
    if (isEnumerant && distinct.size() < kMaxValues) distinct.insert(value);
  }
  bool names(uint64_t value, int32_t enumeration) const {
    if (enumeration < 0) return value == highest;
    if (!enumerations()[static_cast<size_t>(enumeration)].isFlags) return distinct.contains(value);
    return value != 0 && (bits & value) == value;
  }

  uint64_t bits = 0;
  uint64_t highest = 0;
  std::set<uint64_t> distinct;
};

// Notes what occurs, which is quick, and asks the tables only at the end.
class Surveyor {
 public:
  explicit Surveyor(TraceReader& reader) : decoder_([&reader](uint64_t id) { return reader.blob(id); }) {
    for (const Command& command : commands()) {
      // Of these, no argument reaches the driver as it is.
      const bool isVirtual = isPassedOver(command) || command.parameters == TypeId::vkAllocateMemory ||
                             command.parameters == TypeId::vkQueuePresentKHR;
      isVirtual_.push_back(isVirtual);
      refusals_.push_back(refusalOf(command));
    }
  }

  void addCall(Bytes message, uint64_t commandBuffer) {
    if (output_.arena.size() > (1 << 20) || output_.sites.size() > 4096) output_.reset();
    const DecodedCall call = decoder_.decodeCall(message, output_, commandBuffer);
    if (!call.command) {
      if (unknownCommands.size() < kMaxUnknownCommands) unknownCommands.insert(call.number);
      return;
    }
    if (hadNoEffect(*call.command, call.arguments)) return;
    const auto id = static_cast<size_t>(call.command->id);
    if (refusals_[id])
      survey.refusals.insert(std::string(call.command->name) + " cannot be replayed: " + refusals_[id]);
    const Scope scope{&typeOf(call.command->parameters), call.arguments, nullptr, 0, nullptr};
    isVirtual_[id] ? addVirtual(scope) : walk(scope, *this);
  }

  void structure(const Scope& scope) {
    types_.set(static_cast<size_t>(scope.type->id));
    addSpecialUses(survey, scope);
  }

  void value(const Type& /*owner*/, const Field& field, const uint8_t* element) {
    members_[&field].add(loadUnsigned(element, field.size), field.kind == Kind::Enum);
  }

  // Zeros ask for what a driver does without the structure.
  static LinkFate link(const Type& type, const VkBaseOutStructure* link) {
    const Bytes members(reinterpret_cast<const uint8_t*>(link + 1), type.size - sizeof *link);
    return std::ranges::all_of(members, [](uint8_t b) { return b == 0; }) ? LinkFate::PassedOver : LinkFate::Visited;
  }

  void finish() {
    std::map<int32_t, Values> byEnumeration;
    for (const auto& [field, values] : members_) {
      Values& all = byEnumeration[field->target];
      all.bits |= values.bits;
      all.distinct.insert(values.distinct.begin(), values.distinct.end());
    }
    for (const TypeNeed& row : kTypeNeeds) {
      if (!row.isMention && types_[static_cast<size_t>(row.type)]) survey.needs.insert(row.need);
    }
    for (const ValueNeed& row : kValueNeeds) {
      if (!row.isMention && byEnumeration[row.enumeration].names(row.value, row.enumeration))
        survey.needs.insert(row.need);
    }
    for (const MemberNeed& row : kMemberNeeds) {
      const Field& field = typeOf(row.type).fields[row.field];
      const Values& values = members_[&field];
      if (!row.isMention &&
          (row.test == Test::Names ? values.names(row.value, field.target) : values.highest > row.value))
        survey.needs.insert(row.need);
    }
    // A cut has no command that builds them.
    if (survey.needs.contains("rayQuery") && types_[static_cast<size_t>(TypeId::vkCreateAccelerationStructureKHR)])
      survey.refusals.insert(kRayQueries);
    const auto formats = static_cast<int32_t>(findEnumeration("VkFormat") - enumerations().data());
    for (const uint64_t format : byEnumeration[formats].distinct) survey.formats.insert(static_cast<VkFormat>(format));
    survey.formats.erase(VK_FORMAT_UNDEFINED);
  }

  Survey survey;
  std::set<uint32_t> unknownCommands;  // by their numbers in the schema

 private:
  void addVirtual(const Scope& call) {
    if (call.is<args::vkCreateInstance>()) {
      const VkApplicationInfo* application = call.as<args::vkCreateInstance>().pCreateInfo->pApplicationInfo;
      survey.apiVersion = std::max(survey.apiVersion, application ? application->apiVersion : 0);
    } else if (call.is<args::vkGetPhysicalDeviceProperties>()) {
      deviceVersion_ = call.as<args::vkGetPhysicalDeviceProperties>().pProperties->apiVersion;
    } else if (call.is<args::vkCreateDevice>()) {
      const VkDeviceCreateInfo& info = *call.as<args::vkCreateDevice>().pCreateInfo;
      if (survey.enabled.size() < kMaxValues)
        survey.enabled.merge(enabledBy(info, std::min(survey.apiVersion, deviceVersion_)));
      addSpecialUses(survey, call);
    } else if (call.is<args::vkGetBufferDeviceAddress>() || call.is<args::vkCreateSwapchainKHR>() ||
               call.is<args::vkGetSemaphoreFdKHR>() || call.is<args::vkGetFenceFdKHR>()) {
      structure(call);
    }
  }

  Decoder decoder_;
  Decoder::Output output_;
  std::vector<bool> isVirtual_;
  std::vector<const char*> refusals_;
  std::bitset<kTypeCount> types_;
  std::unordered_map<const Field*, Values> members_;
  uint32_t deviceVersion_ = UINT32_MAX;  // the layer asks just before it records vkCreateDevice
};

// Of the enabled alternatives, the one to show: a feature, else an extension, else a version. Empty if there is none.
std::string_view enablerOf(Need need, const Names& enabled) {
  std::vector<std::string_view> names = alternativesOf(need);
  std::erase_if(names, [&](std::string_view name) { return !enabled.contains(name); });
  const auto rank = [](std::string_view name) { return std::pair(isVersion(name), isExtension(name)); };
  return names.empty() ? std::string_view() : *std::ranges::min_element(names, {}, rank);
}

// The features and extensions whose use some rule looks for.
const Names& namesWithRules() {
  static const Names kNames = [] {
    Names names;
    const auto add = [&](const auto& table) {
      for (const auto& row : table) {
        for (const std::string_view name : alternativesOf(row.need)) names.emplace(name);
      }
    };
    add(kTypeNeeds);
    add(kValueNeeds);
    add(kMemberNeeds);
    add(kSpirvNeeds);
    return names;
  }();
  return kNames;
}

// A feature without a rule of its own still cannot be in use while its extension is not.
bool mayBeUsedUnseen(const std::string& feature, const Names& named) {
  if (std::ranges::count(kNeverShown, feature) != 0) return true;
  if (namesWithRules().contains(feature) || isSpecialUse(feature)) return false;
  return std::ranges::any_of(featureTypes(), [&](const Type* type) {
    if (!findFeature(*type, feature)) return false;
    const Need origin = originOf(*type);
    return origin.empty() || isVersion(origin) || isMet(origin, named);
  });
}

}  // namespace

Survey Survey::of(TraceReader& reader, uint64_t lastFrame) {
  Surveyor surveyor(reader);
  try {
    for (Record record; reader.next(record) && reader.frame() <= lastFrame;) {
      if (record.event == Event::Call) surveyor.addCall(record.body, 0);
      if (record.event != Event::Commands) continue;
      const CommandsView commands{record.body};
      const uint64_t commandBuffer = commands.commandBuffer();
      commands.forEachCall([&](Bytes call) { surveyor.addCall(call, commandBuffer); });
    }
  } catch (const Error& problem) {
    surveyor.survey.problem = problem.what();
  }
  for (const uint32_t number : surveyor.unknownCommands) {
    const std::string name = reader.fieldName("Call", number);
    if (!isQueryByName(name)) surveyor.survey.refusals.insert(name + kIsNewer);
  }
  surveyor.finish();
  return std::move(surveyor.survey);
}

Names Survey::used() const {
  Names names;
  for (const Need need : needs) {
    const std::string_view name = enablerOf(need, enabled);
    if (!need.starts_with('?') && !name.empty() && !isVersion(name)) names.emplace(name);
  }
  return names;
}

std::string Survey::version() const {
  std::string_view highest = "VK_VERSION_1_0";
  for (const Need need : needs) {
    if (const std::string_view name = enablerOf(need, enabled); isVersion(name)) highest = std::max(highest, name);
  }
  return std::string("1.") + highest.back();
}

Names Survey::untold() const {
  Names named;
  Names possible;
  for (const Need need : needs) {
    for (const std::string_view name : alternativesOf(need)) (need.starts_with('?') ? possible : named).emplace(name);
  }
  const Names certain = used();
  Names names;
  for (const std::string& name : enabled) {
    if (isVersion(name) || certain.contains(name) || isDispensable(name)) continue;
    const ExtensionFacts* extension = findExtension(name);
    // An instance's extension among a device's means nothing.
    const bool isHidden = extension ? !extension->leavesMarks && !namesWithRules().contains(name) && !isSpecialUse(name)
                          : isExtension(name) ? !isKnownExtension(name)
                                              : mayBeUsedUnseen(name, named);
    if (isHidden || possible.contains(name)) names.insert(name);
  }
  return names;
}

}  // namespace vkreel::requirements
