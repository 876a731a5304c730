// The selected draw's fixed state, and what its shaders read.
#include <QtWidgets>

#include "inspector_gui/panels.h"
#include "inspector_gui/widgets/property_tree.h"

namespace vkreel::inspector {
namespace {

// Resources come last in their group, so that a row can be traced back to one.
Property groupOf(const std::string& title, std::vector<Property> members, std::span<const BoundResource> resources) {
  for (const BoundResource& resource : resources) {
    const bool isInput = resource.kind == "vertex buffer" || resource.kind == "index buffer";
    members.push_back({isInput ? resource.place : resource.name,
                       resource.kind + ", " + (isInput ? resource.name : resource.place),
                       resource.description,
                       {},
                       resource.members});
  }
  return {.name = title, .members = members};
}

class ResourcePanel : public PropertyTree {
 public:
  explicit ResourcePanel(Document& document) : PropertyTree("resources", 2), document_(document) {
    setExpandsOnDoubleClick(false);
    isLink = [this](const Property& property) {
      const BoundResource* resource = resourceOf(property);
      return resource && (resource->image || resource->buffer);
    };
    connect(&document, &Document::detailsChanged, this, [this] { refresh(); });
    connect(this, &QTreeWidget::itemActivated, this, [this](QTreeWidgetItem* item) {
      const BoundResource* resource = resourceOf(*propertyOf(item));
      if (resource && resource->image) return Q_EMIT document_.imageOpened(*resource->image);
      if (resource && resource->buffer) return Q_EMIT document_.bufferOpened(*resource);
      item->setExpanded(!item->isExpanded());
    });
  }

 private:
  void refresh() {
    pipeline_ = document_.pipeline;
    resources_.clear();
    std::vector<Property> groups;
    const auto add = [&](const std::string& title, const std::vector<Property>& first,
                         std::span<const BoundResource> resources) {
      if (first.empty() && resources.empty()) return;
      groups.push_back(groupOf(title, first, resources));
      resources_.push_back(resources);
    };
    for (const ShaderView& view : pipeline_ ? std::span(pipeline_->shaders) : std::span<const ShaderView>()) {
      std::vector<Property> constants;
      if (!view.specialization.empty()) constants.push_back({.name = "specialization", .members = view.specialization});
      if (!view.pushConstants.empty()) constants.push_back({.name = "push constants", .members = view.pushConstants});
      add(static_cast<char>(std::toupper(view.stage[0])) + view.stage.substr(1) + " shader", constants, view.resources);
    }
    if (pipeline_) add("Vertex input", {}, pipeline_->inputs);
    if (pipeline_ && groups.empty()) groups.push_back({"None", "", "The draw reads no buffer, image or constant."});
    setProperties(std::move(groups));
  }

  const BoundResource* resourceOf(const Property& property) const {
    for (size_t group = 0; group < resources_.size(); ++group) {
      const auto rows = std::span(properties()[group].members).last(resources_[group].size());
      if (&property >= rows.data() && &property < rows.data() + rows.size())
        return &resources_[group][&property - rows.data()];
    }
    return nullptr;
  }

  Document& document_;
  std::shared_ptr<const PipelineView> pipeline_;
  std::vector<std::span<const BoundResource>> resources_;  // of each group
};

}  // namespace

QWidget* makeResourcePanel(Document& document) { return new ResourcePanel(document); }

QWidget* makePipelinePanel(Document& document) {
  auto* tree = new PropertyTree("pipeline", 1);
  tree->hideColumn(2);
  tree->setColumnWidth(0, 260);
  tree->setColumnWidth(1, 200);
  QObject::connect(&document, &Document::detailsChanged, tree, [tree, &document] {
    if (!document.pipeline) return tree->setProperties({});
    std::vector<Property> state = document.pipeline->state;
    const std::string& name = document.details->info.pipeline;
    state.insert(state.begin(), {"Pipeline", "", name.empty() ? "shader objects" : name});
    tree->setProperties(std::move(state));
  });
  return tree;
}

}  // namespace vkreel::inspector
