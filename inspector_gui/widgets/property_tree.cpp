#include "inspector_gui/widgets/property_tree.h"

#include <QtWidgets>

#include "inspector_gui/widgets/parts.h"

namespace vkreel::inspector {
namespace {

using analysis::Property;

constexpr size_t kMostOpenedUnasked = 32;

QString pathOf(const QTreeWidgetItem* item) { return item ? pathOf(item->parent()) + '\n' + item->text(0) : QString(); }

}  // namespace

PropertyTree::PropertyTree(const char* name, int openDepth) : openDepth_(openDepth) {
  setObjectName(name);
  setHeaderLabels({"Name", "Value", "Type"});
  setUniformRowHeights(true);
  setAlternatingRowColors(true);
  setIndentation(14);
  setColumnWidth(0, 190);
  setColumnWidth(1, 300);
  connect(this, &QTreeWidget::itemExpanded, this, [this](QTreeWidgetItem* item) {
    if (!isFilling_) choices_[pathOf(item)] = true;
    if (item->childCount() == 0) fill(item, propertyOf(item)->members, static_cast<int>(pathOf(item).count('\n')));
  });
  connect(this, &QTreeWidget::itemCollapsed, this, [this](QTreeWidgetItem* item) { choices_[pathOf(item)] = false; });
}

const Property* PropertyTree::propertyOf(const QTreeWidgetItem* item) {
  return reinterpret_cast<const Property*>(item->data(0, Qt::UserRole).value<quintptr>());
}

void PropertyTree::setProperties(std::vector<Property> properties) {
  const int place = verticalScrollBar()->value();
  clear();
  properties_ = std::move(properties);
  fill(invisibleRootItem(), properties_, 0);
  doItemsLayout();
  verticalScrollBar()->setValue(place);
}

void PropertyTree::fill(QTreeWidgetItem* parent, const std::vector<Property>& properties, int depth) {
  const QScopedValueRollback filling(isFilling_, true);
  for (const Property& property : properties) {
    const QString value = plain(property.valueText());
    auto* item = new QTreeWidgetItem(parent, {plain(property.name), value, plain(property.type)});
    item->setData(0, Qt::UserRole, QVariant::fromValue(reinterpret_cast<quintptr>(&property)));
    item->setToolTip(1, asToolTip(value));
    if (isLink && isLink(property)) item->setForeground(1, palette().link());
    if (property.members.empty()) continue;
    item->setChildIndicatorPolicy(QTreeWidgetItem::ShowIndicator);
    if (!choices_.value(pathOf(item), depth < openDepth_ && property.members.size() <= kMostOpenedUnasked)) continue;
    fill(item, property.members, depth + 1);
    item->setExpanded(true);
  }
}

}  // namespace vkreel::inspector
