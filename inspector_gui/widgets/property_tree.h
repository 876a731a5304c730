// Shows properties. A branch is filled when it is opened, and stays open for the next content with the same names.
#pragma once

#include <QSet>
#include <QTreeWidget>

#include "replayer/analysis/property.h"

namespace vkreel::inspector {

class PropertyTree : public QTreeWidget {
 public:
  // Branches start open down to `openDepth`.
  PropertyTree(const char* name, int openDepth);

  void setProperties(std::vector<analysis::Property> properties);
  const std::vector<analysis::Property>& properties() const { return properties_; }
  static const analysis::Property* propertyOf(const QTreeWidgetItem* item);

  std::function<bool(const analysis::Property&)> isLink;

 private:
  void fill(QTreeWidgetItem* parent, const std::vector<analysis::Property>& properties, int depth);

  int openDepth_;
  std::vector<analysis::Property> properties_;
  QHash<QString, bool> choices_;  // the user's, by path
  bool isFilling_ = false;
};

}  // namespace vkreel::inspector
