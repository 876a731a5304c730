// The arguments of the selected call, as the trace has them.
#include <fmt/format.h>

#include <QtWidgets>
#include <nlohmann/json.hpp>

#include "inspector_gui/panels.h"
#include "inspector_gui/widgets/parts.h"
#include "inspector_gui/widgets/property_tree.h"

namespace vkreel::inspector {
namespace {

using Json = nlohmann::ordered_json;

constexpr size_t kLongestInlineList = 16;

Property fromJson(const std::string& name, const Json& value) {
  Property property = {name};
  if (value.is_string()) {
    property.text = value.get<std::string>();
  } else if (value.is_primitive() || value.empty() ||
             (value.is_array() && value.size() <= kLongestInlineList && value[0].is_number())) {
    property.text = value.dump();
  } else if (name == "pNext") {
    // Each link is an object with the structure's name as its one key.
    for (const Json& link : value) {
      for (const auto& item : link.items()) property.members.push_back(fromJson(item.key(), item.value()));
    }
  } else {
    for (const auto& item : value.items())
      property.members.push_back(fromJson(value.is_array() ? "[" + item.key() + "]" : item.key(), item.value()));
  }
  return property;
}

Property describe(const ListedCall& call) {
  const Json arguments = Json::parse(call.arguments, nullptr, false);
  Property property = call.command.empty() || arguments.is_discarded() ? Property{"(damaged)", "", call.arguments}
                                                                       : fromJson(call.command, arguments);
  if (!call.result.empty()) property.members.push_back({"result", "", call.result});
  if (property.text.empty())
    property.text = fmt::format("call {}, frame {}, thread {}", call.number, call.frame, call.thread);
  return property;
}

}  // namespace

QWidget* makeArgumentsPanel(Document& document) {
  auto* tree = new PropertyTree("arguments", 4);
  tree->hideColumn(2);
  tree->setColumnWidth(0, 200);
  tree->setColumnWidth(1, 120);
  QObject::connect(&document, &Document::callChanged, tree, [tree, &document] {
    if (!document.calls || document.call == 0) return tree->setProperties({});
    tree->setProperties({describe(document.calls->read({document.call, 1}, Notation::Json)[0])});
  });
  return tree;
}

}  // namespace vkreel::inspector
