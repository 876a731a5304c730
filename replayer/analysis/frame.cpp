#include "replayer/analysis/frame.h"

#include <fmt/format.h>

#include <algorithm>

#include "replayer/analysis/observed_replay.h"
#include "replayer/text/text.h"

namespace vkreel::analysis {
namespace {

constexpr std::string_view kActions[] = {"vkCmdBlit",     "vkCmdClear",  "vkCmdCopy",
                                         "vkCmdDispatch", "vkCmdDraw",   "vkCmdResolve",
                                         "vkCmdFill",     "vkCmdUpdate", "vkCmdExecuteGenerated"};

const CallNote* noteOf(const observer::Event& event) { return static_cast<const CallNote*>(event.tag.get()); }

PassInfo describePass(const observer::Pass& pass, uint32_t device, const Objects& objects) {
  PassInfo info = {{}, pass.area, pass.layers};
  for (const bool isResolve : {false, true}) {
    for (uint32_t i = 0; i < pass.attachments.size(); ++i) {
      const observer::Image& image = (isResolve ? pass.resolveAttachments : pass.attachments)[i];
      if (!image.exists()) continue;
      const std::string aspect = i == pass.kDepth ? "depth" : "stencil";
      const std::string role = i < pass.kDepth ? fmt::format("{}{}", isResolve ? "resolve" : "color", i)
                                               : (isResolve ? "resolve-" : "") + aspect;
      info.attachments.push_back({role, objects.labelAt(VK_OBJECT_TYPE_IMAGE, image.address), device, image});
    }
  }
  return info;
}

// Labels need not nest with passes or command buffers. One that outlasts a scope goes on in a second node after it.
class TreeBuilder {
 public:
  explicit TreeBuilder(Frame& frame) : nodes_(frame.nodes) {}

  uint32_t add(Node node) {
    node.parent = 0;
    for (Scope& scope : scopes_) {
      if (scope.node == kNone)
        scope.node = attach({Node::kLabel, scope.label, "continued", 0, 0, node.pass, node.before}, node.parent);
      nodes_[scope.node].after = node.after;
      node.parent = scope.node;
    }
    nodes_[0].after = node.after;
    const uint32_t parent = node.parent;
    return attach(std::move(node), parent);
  }

  uint32_t open(const Node& node) {
    const uint32_t added = add(node);
    scopes_.push_back({node.kind, added, node.title});
    return added;
  }

  // Gives the node that it closed, or else the one that is open.
  uint32_t close(Node::Kind kind) {
    const auto found = std::ranges::find_if(scopes_.rbegin(), scopes_.rend(),
                                            [&](const Scope& scope) { return scope.kind == kind && !scope.hasEnded; });
    if (found == scopes_.rend()) return innermost();
    const uint32_t node = found->node != kNone ? found->node : innermost();
    found->hasEnded = true;
    for (auto inner = scopes_.rbegin(); kind != Node::kLabel && inner != found; ++inner) {
      inner->node = kNone;
      inner->hasEnded |= inner->kind != Node::kLabel;
    }
    // A label that ends inside a pass stays around that pass.
    const auto firstFree = std::ranges::find_if(scopes_.rbegin(), scopes_.rend(), [](const Scope& scope) {
                             return scope.kind != Node::kLabel && !scope.hasEnded;
                           }).base();
    scopes_.erase(std::remove_if(firstFree, scopes_.end(), [](const Scope& scope) { return scope.hasEnded; }),
                  scopes_.end());
    return node;
  }

 private:
  struct Scope {
    Node::Kind kind;
    uint32_t node;
    std::string label;
    bool hasEnded = false;
  };

  uint32_t attach(Node node, uint32_t parent) {
    node.parent = parent;
    nodes_[parent].children.push_back(nodes_.size());
    nodes_.push_back(std::move(node));
    return nodes_.size() - 1;
  }

  uint32_t innermost() const {
    const auto scope =
        std::ranges::find_if(scopes_.rbegin(), scopes_.rend(), [](const Scope& each) { return each.node != kNone; });
    return scope != scopes_.rend() ? scope->node : 0;
  }

  std::vector<Node>& nodes_;
  std::vector<Scope> scopes_;
};

class FrameBuilder {
 public:
  explicit FrameBuilder(ObservedReplay& replay) {
    frame_.number = replay.framesPlayed();
    frame_.nodes.push_back({Node::kFrame, fmt::format("Frame {}", frame_.number)});
    for (const ObservedDevice& device : replay.devices()) addDevice(device);
    std::ranges::stable_sort(order_, {}, &std::pair<uint64_t, Instant>::first);
    for (const auto& [submit, instant] : order_) frame_.nodeOfEvent[instant.device][instant.event] = addEvent(instant);
    tree_.close(Node::kSubmit);
    for (const Presentation& each : replay.presented()) addPresentation(each);
  }

  Frame take() { return std::move(frame_); }

 private:
  // Devices take turns by the calls that submitted their work.
  void addDevice(const ObservedDevice& device) {
    const uint32_t index = devices_.size();
    devices_.push_back(&device);
    firstPasses_.push_back(frame_.passes.size());
    for (const observer::Pass& pass : device.observer.passes())
      frame_.passes.push_back(describePass(pass, index, device.objects));
    const std::vector<observer::Event>& events = device.observer.events();
    frame_.nodeOfEvent.emplace_back(events.size() + 1);
    uint64_t submit = 0;
    for (size_t i = 0; i < events.size(); ++i) {
      if (const CallNote* note = noteOf(events[i]); note && note->role == CallNote::kSubmit)
        submit = note->position.call;
      order_.emplace_back(submit, Instant{index, i});
    }
  }

  const observer::Event* eventAt(Instant instant, size_t later = 0) const {
    const std::vector<observer::Event>& events = devices_[instant.device]->observer.events();
    return instant.event + later < events.size() ? &events[instant.event + later] : nullptr;
  }

  uint32_t passAt(Instant instant, size_t later = 0) const {
    const observer::Event* event = eventAt(instant, later);
    return event && event->pass != kNone ? firstPasses_[instant.device] + event->pass : kNone;
  }

  bool isDraw(Instant instant, size_t later) const { return eventAt(instant, later) && !eventAt(instant, later)->tag; }

  uint32_t addEvent(Instant instant) {
    const CallNote* note = noteOf(*eventAt(instant));
    if (!note) return addDraw(instant);
    position_ = note->position;
    Node node = {Node::kCall, position_.command, note->text, position_.call,
                 0,           passAt(instant),   instant,    {instant.device, instant.event + 1}};
    const auto opening = [&](Node::Kind kind, const std::string& title) {
      node.kind = kind;
      node.title = title;
      return tree_.open(node);
    };
    switch (note->role) {
      case CallNote::kSubmit:
        tree_.close(Node::kSubmit);
        return opening(Node::kSubmit, fmt::format("Submit {}", ++submits_));
      case CallNote::kBeginBuffer:
        return opening(Node::kCommandBuffer, "Command buffer");
      case CallNote::kEndBuffer:
        return tree_.close(Node::kCommandBuffer);
      case CallNote::kEndLabel:
        return tree_.close(Node::kLabel);
      case CallNote::kBeginLabel:
      case CallNote::kInsertLabel:
        node.detail.clear();
        opening(Node::kLabel, note->text);
        return note->role == CallNote::kInsertLabel ? tree_.close(Node::kLabel) : frame_.nodes.size() - 1;
      default:
        return addCommand(node);
    }
  }

  uint32_t addCommand(Node node) {
    const uint32_t nextPass = passAt(node.before, 1);
    if (nextPass != node.pass && nextPass != kNone) {
      if (node.pass != kNone) tree_.close(Node::kPass);
      const PassInfo& pass = frame_.passes[nextPass];
      node.kind = Node::kPass;
      node.pass = nextPass;
      node.title = fmt::format("Pass {}", nextPass + 1);
      node.detail = fmt::format("{} x {}", pass.area.extent.width, pass.area.extent.height);
      if (!pass.attachments.empty()) node.detail += " to " + pass.attachments[0].object;
      return tree_.open(node);
    }
    // A command with one draw is that draw.
    drawParent_ = kNone;
    if (isDraw(node.before, 1) && !isDraw(node.before, 2)) return 0;
    if (std::ranges::any_of(kActions, [&](std::string_view prefix) { return node.title.starts_with(prefix); }))
      node.kind = Node::kAction;
    if (node.title.starts_with("vkCmdDraw") && !isDraw(node.before, 1)) node.detail = "no draws";
    if (isDraw(node.before, 1)) return drawParent_ = tree_.open(node);
    const uint32_t added = tree_.add(node);
    if (nextPass != node.pass) tree_.close(Node::kPass);
    return added;
  }

  uint32_t addDraw(Instant instant) {
    const observer::DrawArguments& arguments = eventAt(instant)->draw;
    DrawInfo draw = {
        static_cast<uint32_t>(frame_.draws.size() + 1),
        0,
        position_.call,
        position_.command,
        arguments,
        devices_[instant.device]->objects.label({VK_OBJECT_TYPE_PIPELINE, handleValue(arguments.pipeline)}),
        passAt(instant),
        instant};
    draw.node = tree_.add({Node::kDraw, drawParent_ != kNone ? "Draw" : draw.command, argumentsText(arguments),
                           draw.call, draw.number, draw.pass, instant, draw.after()});
    frame_.draws.push_back(draw);
    if (drawParent_ == kNone && instant.event > 0) frame_.nodeOfEvent[instant.device][instant.event - 1] = draw.node;
    if (drawParent_ != kNone && !isDraw(instant, 1)) {
      frame_.nodes[drawParent_].detail = countText(frame_.nodes[drawParent_].children.size(), "draw");
      tree_.close(frame_.nodes[drawParent_].kind);
    }
    return draw.node;
  }

  void addPresentation(const Presentation& presentation) {
    const uint32_t device = std::ranges::find(devices_, presentation.device) - devices_.begin();
    const std::string object =
        presentation.device->objects.label({VK_OBJECT_TYPE_IMAGE, handleValue(presentation.handle)});
    frame_.presented.push_back(
        {frame_.presented.empty() ? "presented" : fmt::format("presented{}", frame_.presented.size() + 1), object,
         device, presentation.image});
    const Instant end = {device, presentation.device->observer.events().size()};
    tree_.add({Node::kPresent, "Present", object, presentation.call, 0, kNone, end, end});
  }

  Frame frame_;
  TreeBuilder tree_{frame_};
  std::vector<const ObservedDevice*> devices_;
  std::vector<uint32_t> firstPasses_;
  std::vector<std::pair<uint64_t, Instant>> order_;
  TracePosition position_;  // of the latest call
  uint32_t drawParent_ = kNone;
  uint32_t submits_ = 0;
};

}  // namespace

Frame describeFrame(ObservedReplay& replay) { return FrameBuilder(replay).take(); }

const DrawInfo& Frame::draw(uint64_t which) const {
  if (draws.empty()) throw Error(fmt::format("there is no draw {}: frame {} has no draws", which, number));
  if (which == 0 || which > draws.size())
    throw Error(fmt::format("there is no draw {}: frame {} has draws 1 to {}", which, number, draws.size()));
  return draws[which - 1];
}

std::vector<std::string> Frame::labelsOf(uint32_t node) const {
  std::vector<std::string> labels;
  for (; node != kNone; node = nodes[node].parent) {
    if (nodes[node].kind == Node::kLabel) labels.insert(labels.begin(), nodes[node].title);
  }
  return labels;
}

std::string argumentsText(const observer::DrawArguments& a) {
  std::string text;
  if (a.kind == a.kVertices || a.kind == a.kIndexed) {
    text = a.kind == a.kIndexed ? countText(a.count, "index", "indices") : countText(a.count, "vertex", "vertices");
  } else {
    text =
        a.kind == a.kMeshNv ? countText(a.groups[0], "task") : fmt::format("{} workgroups", fmt::join(a.groups, " x "));
  }
  if (a.first != 0) text += fmt::format(" from {}", a.first);
  if (a.vertexOffset != 0) text += fmt::format(", offset {}", a.vertexOffset);
  if (a.kind <= a.kIndexed && (a.instanceCount != 1 || a.firstInstance != 0))
    text += ", " + countText(a.instanceCount, "instance");
  if (a.firstInstance != 0) text += fmt::format(" from {}", a.firstInstance);
  if (a.sequence != kNone) text += fmt::format(", sequence {}", a.sequence);
  return a.isSkipped ? text + ", skipped" : text;
}

}  // namespace vkreel::analysis
