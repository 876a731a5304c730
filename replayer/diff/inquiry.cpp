#include "replayer/diff/inquiry.h"

#include <fmt/format.h>

#include <algorithm>

namespace vkreel::diff {
namespace {

using namespace analysis;

constexpr size_t kMostCauses = 12;  // of one command
constexpr size_t kMostLeadsOfBlame = 4;
constexpr size_t kMostLeads = 48;
constexpr size_t kMostFigures = 8;

std::vector<uint8_t> valuesOf(observer::Bytes bytes, std::span<const uint32_t> elements, size_t size) {
  std::vector<uint8_t> values;
  for (const uint32_t element : elements)
    values.insert(values.end(), &bytes[element * size], &bytes[element * size] + size);
  return values;
}

// Stages often share a constant or a descriptor.
std::vector<Findings::Finding> sift(Findings findings) {
  const bool hasStrong = !std::ranges::all_of(findings.all, &Findings::Finding::isWeak);
  std::vector<Findings::Finding> kept;
  size_t others = 0;
  for (Findings::Finding& finding : findings.all) {
    const auto isSame = [&](const Findings::Finding& each) {
      return each.cause.name == finding.cause.name && each.cause.values == finding.cause.values;
    };
    if ((hasStrong && finding.isWeak) || std::ranges::any_of(kept, isSame)) continue;
    kept.size() < kMostCauses ? kept.push_back(std::move(finding)) : void(++others);
  }
  if (others > 0) kept.push_back({{"more", fmt::format("{} more of its inputs differ", others)}});
  if (kept.empty()) kept.push_back({{"unknown", "none of the inputs that vkreel compares differs"}});
  return kept;
}

}  // namespace

bool OldLead::isReached(Side& side, size_t index) const {
  if (devices[index] >= side.frame().nodeOfEvent.size()) return false;
  const observer::Bytes bytes = side.objects(devices[index]).bytesOf(ranges[index]);
  return !bytes.empty() && valuesOf(bytes, elements, elementBytes) == values[index];
}

Lead OldLead::reopen(Sides& sides) const {
  Lead lead = {.elements = elements};
  for (const size_t side : kSides)
    lead.contents[side] = {name, devices[side], sides[side].objects(devices[side]).bytesOf(ranges[side]), elementBytes};
  return lead;
}

// The attachment that a lead is about.
struct Inquiry::Target {
  Both<const PassInfo*> passes = {};
  Both<const NamedImage*> images = {};
  observer::Subresource slice;
};

void Inquiry::seek(const Both<Instant>& instants) {
  for (const size_t side : kSides) sides_[side].seek(instants[side]);
}

void Inquiry::follow(const Lead& lead, std::optional<size_t> blame, size_t cause) {
  steps_ = alignFrames(sides_, {lead.contents[0].device, lead.contents[1].device});
  follow(lead, steps_.size() - 1, blame, cause);
}

void Inquiry::follow(const Lead& lead, size_t until, std::optional<size_t> blame, size_t cause) {
  if (lead.elements.empty() || ++leads_ > kMostLeads) return;
  const Culprit culprit = findCulprit(sides_, steps_, until, lead);
  if (culprit.kind == Culprit::kEarlierFrame) postpone(lead, culprit, blame, cause);
  const std::optional<size_t> madeBy =
      culprit.kind == Culprit::kStep ? std::optional(accuse(lead, culprit)) : std::nullopt;
  Cause& explained = (blame ? difference_.blames[*blame].causes : difference_.causes)[cause];
  explained.madeBy = madeBy;
  explained.origin = culprit.kind == Culprit::kHost
                         ? fmt::format("written by the host in frame {}", sides_[1].frame().number)
                     : madeBy ? ""
                              : fmt::format("it was so before frame {}", sides_[1].frame().number);
}

void Inquiry::postpone(const Lead& lead, const Culprit& culprit, std::optional<size_t> blame, size_t cause) {
  OldLead old = {.name = lead.contents[1].name,
                 .elementBytes = lead.contents[0].elementBytes,
                 .elements = culprit.elements,
                 .blame = blame,
                 .cause = cause};
  for (const size_t side : kSides) {
    const Content& content = lead.contents[side];
    const std::optional<Objects::Range> range = sides_[side].objects(content.device).rangeOf(content.bytes);
    if (!range) return;
    old.devices[side] = content.device;
    old.ranges[side] = *range;
    old.values[side] = valuesOf(content.bytes, old.elements, old.elementBytes);
  }
  oldLeads.push_back(std::move(old));
}

std::optional<Inquiry::Target> Inquiry::targetOf(const Step& step, const Lead& lead) {
  Target target;
  for (const size_t side : kSides) {
    const auto holds = [&](const NamedImage& image) {
      for (const observer::Subresource& slice : slicesOf(image.image)) {
        if (sides_[side].device(image.device).bytesOf(image.image, slice).data() != lead.contents[side].bytes.data())
          continue;
        target.slice = slice;
        return true;
      }
      return false;
    };
    // A side that lacks the step still has the image, in some pass.
    const Frame& frame = sides_[side].frame();
    const uint32_t own = step.has(side) ? frame.nodes[step.nodes[side]].pass : kNone;
    for (uint32_t pass = 0; pass < frame.passes.size() && !target.images[side]; ++pass) {
      const std::vector<NamedImage>& images = frame.passes[pass].attachments;
      const auto found = !step.has(side) || pass == own ? std::ranges::find_if(images, holds) : images.end();
      if (found == images.end()) continue;
      target.passes[side] = &frame.passes[pass];
      target.images[side] = &*found;
    }
    if (!target.images[side]) return std::nullopt;
  }
  return target;
}

size_t Inquiry::accuse(const Lead& lead, const Culprit& culprit) {
  const auto [entry, isNew] = blameOfStep_.emplace(culprit.step, difference_.blames.size());
  const size_t index = entry->second;
  if (!isNew) return index;
  const Step& step = steps_[culprit.step];
  const std::optional<Target> target = targetOf(step, lead);
  Blame blame = {.output = target ? fmt::format("{} ({})", target->images[1]->role, target->images[1]->object)
                                  : lead.contents[1].name};
  Both<DrawDetails> draws;
  for (const size_t side : kSides) {
    if (step.has(side)) blame.places[side] = sides_[side].placeOf(step.nodes[side]);
    if (const uint32_t draw = blame.places[side].draw)
      draws[side] = sides_[side].analysis.inspect(draw, target ? target->slice.layer : 0);
  }
  if (target && wantsFigures_ && index < kMostFigures) {
    seek(step.after);
    compare::Figure& figure =
        blame.figure.emplace(compare::Figure{blame.output + " just after it",
                                             {"A", "B"},
                                             picturesOf(sides_[0].outputOf(*target->images[0], target->slice),
                                                        sides_[1].outputOf(*target->images[1], target->slice))});
    for (uint32_t y = 0; blame.place().draw != 0 && y < figure.pictures[1].height; ++y) {
      for (uint32_t x = 0; x < figure.pictures[1].width; ++x)
        figure.outlined.push_back(std::ranges::any_of(
            draws, [&](const DrawDetails& draw) { return draw.result.pixelAt(x, y).fate == Fate::kDrawn; }));
    }
  }

  seek(step.before);
  Findings findings;
  if (!step.has(0) || !step.has(1)) {
    examineUnpaired(step, blame, findings);
  } else if (blame.place().draw != 0) {
    blame.stage = firstDifferingStage(draws);
    examineDraws(step, draws, findings);
    if (target) examineAttachments(*target, culprit, findings);
  } else {
    examineCommands(step, findings);
  }
  const std::vector<Findings::Finding> kept = sift(std::move(findings));
  for (const Findings::Finding& finding : kept) blame.causes.push_back(finding.cause);
  difference_.blames.push_back(std::move(blame));
  for (size_t i = 0, followed = 0; i < kept.size() && followed < kMostLeadsOfBlame; ++i) {
    const std::optional<Lead>& next = kept[i].lead;
    if (!next) continue;
    follow(*next, culprit.step, index, i);
    ++followed;
  }
  return index;
}

void Inquiry::examineUnpaired(const Step& step, Blame& blame, Findings& findings) {
  const size_t side = step.has(0) ? 0 : 1;
  const Place place = blame.places[side];
  const std::string noun = place.draw != 0 ? "draw" : "command";
  if (step.twin != kNone) {
    blame.places[1 - side] = sides_[1 - side].placeOf(step.twin);
    const auto where = [](const Place& at) {
      return at.draw != 0 ? fmt::format("draw {}", at.draw) : fmt::format("call {}", at.call);
    };
    return findings.add({"moved", "the same " + noun, {where(blame.places[0]), where(blame.places[1])}});
  }
  findings.add({side == 0 ? "removed" : "added", fmt::format("only {} has this {}", kLetters[side], noun)});
  if (place.draw == 0) return;
  findings.all.back().cause.name += ", of " + argumentsText(sides_[side].frame().draw(place.draw).arguments);

  // If it came from a count in memory, the other side has the command with fewer draws, as the same one of its name.
  const auto commandsOf = [&](size_t of) {
    std::vector<Instant> commands;
    const std::vector<observer::Event>& events = sides_[of].device(step.before[of].device).events();
    for (Instant at = {step.before[of].device}; at.event < events.size(); ++at.event) {
      if (!events[at.event].sources.empty() &&
          sides_[of].placeOf(sides_[of].frame().nodeAt(at)).command == place.command)
        commands.push_back(at);
    }
    return commands;
  };
  const Both<std::vector<Instant>> commands = {commandsOf(0), commandsOf(1)};
  const size_t earlier =
      std::ranges::count_if(commands[side], [&](Instant at) { return at.event < step.before[side].event; });
  if (earlier == 0 || earlier > commands[1 - side].size()) return;
  if (auto source = compareSources(sides_, {commands[0][earlier - 1], commands[1][earlier - 1]}))
    findings.all.push_back(*source);
}

void Inquiry::examineDraws(const Step& step, const Both<DrawDetails>& draws, Findings& findings) {
  compareGeometry(sides_, draws, findings);
  comparePipelines(sides_, step.before, findings);
  const auto areaOf = [&](size_t side) {
    const auto [offset, extent] = sides_[side].frame().passes.at(draws[side].info.pass).area;
    return fmt::format("{} x {} at {}, {}", extent.width, extent.height, offset.x, offset.y);
  };
  findings.compare("state", "renderArea", {areaOf(0), areaOf(1)});
}

void Inquiry::examineCommands(const Step& step, Findings& findings) {
  const Both<std::optional<std::array<uint32_t, 3>>> groups = {sides_[0].eventAt(step.before[0]).dispatch,
                                                               sides_[1].eventAt(step.before[1]).dispatch};
  if (const auto& [a, b] = groups; a && b) {
    findings.compare("argument", "the number of workgroups",
                     {fmt::format("{}", fmt::join(*a, " x ")), fmt::format("{}", fmt::join(*b, " x "))});
    comparePipelines(sides_, step.before, findings);
  }
  if (auto source = compareSources(sides_, step.before)) findings.all.push_back(*source);
  if (findings.all.empty()) compareCalls(sides_, step.nodes, findings);
}

// Depth and stencil decide whether a draw shows, and blending reads its own target.
void Inquiry::examineAttachments(const Target& target, const Culprit& culprit, Findings& findings) {
  for (const NamedImage& a : target.passes[0]->attachments) {
    const auto b = std::ranges::find(target.passes[1]->attachments, a.role, &NamedImage::role);
    const bool isTarget = &a == target.images[0];
    if (b == target.passes[1]->attachments.end() || !(isTarget || a.role == "depth" || a.role == "stencil")) continue;
    const Both<std::string> shapes = {imageText(a.image), imageText(b->image)};
    findings.compare("attachment", a.role, shapes);
    if (shapes[0] != shapes[1] || target.slice.layer >= a.image.layers * a.image.extent.depth ||
        target.slice.sample >= a.image.samples)
      continue;
    Lead lead = leadOf({sides_[0].contentOf(a, target.slice), sides_[1].contentOf(*b, target.slice)});
    const uint32_t width = a.image.extent.width;
    std::erase_if(lead.elements, [&, targetWidth = target.images[0]->image.extent.width](uint32_t element) {
      return element % width >= targetWidth ||
             !std::ranges::binary_search(culprit.elements, element / width * targetWidth + element % width);
    });
    if (lead.elements.empty()) continue;
    const uint32_t first = lead.elements[0];
    findings.all.push_back(
        {{"attachment",
          fmt::format("{} at {}, {} before it", a.role, first % width, first / width),
          {sides_[0].texelText(a, target.slice, first), sides_[1].texelText(*b, target.slice, first)}},
         lead,
         isTarget});
  }
}

}  // namespace vkreel::diff
