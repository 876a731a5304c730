// Differences in state, shaders, constants and descriptors.
#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "replayer/analysis/shader_text.h"
#include "replayer/diff/findings.h"
#include "replayer/text/text.h"

namespace vkreel::diff {
namespace {

using namespace analysis;

constexpr size_t kMostShaderLines = 3;

// Visits the values that both trees have under one name. `path` is that of their parent.
template <class Visit>
void forEachPair(const std::string& path, std::span<const Property> a, std::span<const Property> b,
                 const Visit& visit) {
  for (size_t i = 0; i < a.size(); ++i) {
    const auto other = i < b.size() && b[i].name == a[i].name ? b.begin() + ptrdiff_t(i)
                                                              : std::ranges::find(b, a[i].name, &Property::name);
    if (other == b.end() || (a[i].isUnused && other->isUnused)) continue;
    const std::string whole = a[i].pathWithin(path);
    if (!a[i].members.empty()) {
      forEachPair(whole, a[i].members, other->members, visit);
    } else {
      visit(whole, Both<const Property*>{&a[i], &*other});
    }
  }
}

// SPIRV-Cross names temporaries after their IDs, which any change shifts.
std::vector<std::string> linesOf(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string raw; std::getline(stream >> std::ws, raw);) {
    std::string& line = lines.emplace_back();
    for (const char c : raw) {
      const bool isId = line.ends_with('_') && (line.size() == 1 || std::isalnum(uint8_t(line.rbegin()[1])) == 0);
      if (!isId || std::isdigit(uint8_t(c)) == 0) line += c;
    }
  }
  return lines;
}

void compareCode(const ShaderView& a, const ShaderView& b, Findings& findings) {
  if (std::ranges::equal(a.shader.spirv, b.shader.spirv) && a.shader.entryPoint == b.shader.entryPoint) return;
  Both<std::vector<std::string>> lines;
  for (const size_t side : kSides) {
    // Specialization constants are causes of their own.
    observer::BoundShader shader = (side == 0 ? a : b).shader;
    shader.specialization.clear();
    const std::string glsl = toGlsl(shader);
    lines[side] = linesOf(glsl.starts_with("//") ? disassemble(shader.spirv) : glsl);
  }
  Both<std::vector<std::string>> own;
  for (const size_t side : kSides) {
    std::multiset<std::string> others(lines[1 - side].begin(), lines[1 - side].end());
    for (const std::string& line : lines[side]) {
      if (!others.extract(line)) own[side].push_back(line);
    }
  }
  const std::string name = fmt::format("the {} shader", a.stage);
  const size_t count = std::max(own[0].size(), own[1].size());
  for (size_t i = 0; i < std::min(count, kMostShaderLines); ++i) {
    const auto lineOf = [&](size_t side) { return i < own[side].size() ? "`" + own[side][i] + "`" : "absent"; };
    findings.add({"shader",
                  count == 1 ? "a line of " + name : fmt::format("changed line {} of {} in {}", i + 1, count, name),
                  {lineOf(0), lineOf(1)}});
  }
  if (count > 0) return;
  findings.all.push_back({{"shader", name + " has the same statements, in another order or on other temporaries"},
                          {},
                          lines[0] == lines[1]});
}

class PipelineComparison {
 public:
  PipelineComparison(Sides& sides, const Both<Instant>& instants, Findings& findings)
      : sides_(sides), instants_(instants), findings_(findings) {}

  void run() {
    const PipelineView a = sides_[0].analysis.pipelineAt(instants_[0]);
    const PipelineView b = sides_[1].analysis.pipelineAt(instants_[1]);
    for (const Property& group : a.state) {
      const auto other = std::ranges::find(b.state, group.name, &Property::name);
      if (other != b.state.end()) compareValues("state", "", group.members, other->members);
    }
    const auto stagesOf = [](const PipelineView& view) {
      std::string text;
      for (const ShaderView& shader : view.shaders) text += (text.empty() ? "" : ", ") + shader.stage;
      return text;
    };
    findings_.compare("shader", "the list of stages", {stagesOf(a), stagesOf(b)});
    for (const ShaderView& shader : a.shaders) {
      const auto other = std::ranges::find(b.shaders, shader.stage, &ShaderView::stage);
      if (other != b.shaders.end()) compareShaders(shader, *other);
    }
  }

 private:
  void compareShaders(const ShaderView& a, const ShaderView& b) {
    compareCode(a, b, findings_);
    compareValues("specialization", "", a.specialization, b.specialization);
    compareValues("push-constant", "", a.pushConstants, b.pushConstants);
    for (const BoundResource& resource : a.resources) {
      const auto other = std::ranges::find_if(b.resources, [&](const BoundResource& each) {
        return each.name == resource.name && each.kind == resource.kind;
      });
      if (other != b.resources.end()) compareResources(resource, *other);
    }
  }

  void compareResources(const BoundResource& a, const BoundResource& b) {
    if (a.image.has_value() != b.image.has_value() || a.buffer.has_value() != b.buffer.has_value())
      return findings_.add({"descriptor", a.name, {a.description, b.description}});
    if (!a.buffer || !b.buffer) {
      compareValues("sampler", a.name, a.members, b.members);
      if (!a.image || !b.image) return;
      if (auto finding = compareImages(sides_, "texture", a.name, {&*a.image, &*b.image}))
        findings_.all.push_back(*finding);
      return;
    }
    const Both<observer::Bytes> bytes = {a.buffer->bytes, b.buffer->bytes};
    const bool isUniform = a.kind == "uniform buffer";
    const size_t before = findings_.all.size();
    compareValues(isUniform ? "uniform" : "storage", a.name, a.members, b.members, bytes);
    if (findings_.all.size() > before) return;
    // Long arrays are decoded only in part.
    if (auto finding = compareBytes(isUniform ? "uniform" : "storage", a.name, contentsOf(sides_, instants_, bytes))) {
      finding->isWeak = isUniform;
      findings_.all.push_back(*finding);
    }
    if (bytes[0].size() != bytes[1].size())
      findings_.addWeak(
          {"descriptor", "the range of " + a.name, {sizeText(bytes[0].size()), sizeText(bytes[1].size())}});
  }

  // Addresses follow the order of allocation, so only what they point to counts.
  bool compareTargets(const std::string& name, const Both<const Property*>& values) {
    if (values[0]->size != sizeof(VkDeviceAddress) || values[0]->text.empty()) return false;
    Both<observer::Bytes> targets;
    for (const size_t side : kSides)
      targets[side] =
          sides_[side].device(instants_[side].device).bytesAt(std::strtoull(values[side]->text.c_str(), nullptr, 0));
    if (targets[0].empty() || targets[1].empty()) return false;
    if (auto finding = compareBytes("storage", "what " + name + " points to", contentsOf(sides_, instants_, targets)))
      findings_.addWeak(finding->cause, finding->lead);
    return true;
  }

  void compareValues(const char* kind, const std::string& path, std::span<const Property> a,
                     std::span<const Property> b, const Both<observer::Bytes>& blocks = {}) {
    forEachPair(path, a, b, [&](const std::string& name, const Both<const Property*>& values) {
      if (compareTargets(name, values) || values[0]->valueText() == values[1]->valueText()) return;
      Both<observer::Bytes> bytes;
      for (const size_t side : kSides) {
        if (values[side]->offset + values[side]->size <= blocks[side].size())
          bytes[side] = blocks[side].subspan(values[side]->offset, values[side]->size);
      }
      findings_.add({kind, name, {values[0]->valueText(), values[1]->valueText()}},
                    bytes[0].empty() || bytes[1].empty() ? std::nullopt
                                                         : std::optional(leadOf(contentsOf(sides_, instants_, bytes))));
    });
  }

  Sides& sides_;
  Both<Instant> instants_;
  Findings& findings_;
};

}  // namespace

void comparePipelines(Sides& sides, const Both<Instant>& instants, Findings& findings) {
  PipelineComparison(sides, instants, findings).run();
}

}  // namespace vkreel::diff
