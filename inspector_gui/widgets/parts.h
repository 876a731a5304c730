// Small widgets and conversions that every panel uses.
#pragma once

#include <QAbstractTableModel>
#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QTableView>
#include <QToolButton>

#include "replayer/analysis/fates.h"

namespace vkreel::inspector {

// One line, from bytes that a trace may have supplied.
QString plain(std::string_view text);
// Qt takes a tool tip for HTML whenever it looks like it.
QString asToolTip(const QString& text);
// A file's name for a window's title, where Qt gives [*] a meaning.
QString titleOf(const QString& file);
// To six digits.
QString shortNumbers(std::span<const double> values, int digits = 6, const char* separator = ", ");

QColor colorOf(analysis::Fate fate);
QPixmap swatch(const QColor& color);

// It never reads its text as HTML, and never widens its panel.
QLabel* makeLabel(const char* name = "");
QComboBox* makeChoice(const char* name, const QStringList& items, const QString& tip);
QToolButton* makeButton(const QString& text, const QString& tip, bool isCheckable = false);
// Rows have one height, so that millions of them cost nothing. Ctrl+C copies the selected row.
QTableView* makeTable(const char* name, QAbstractItemModel* model);
// To the first rows' contents, with some air.
void fitColumns(QTableView* table);
// If it is out of sight, it comes to the middle.
void makeCurrent(QAbstractItemView* view, const QModelIndex& index);
// Null stands for a stretch.
QHBoxLayout* makeRow(std::initializer_list<QWidget*> widgets);
QVBoxLayout* makeColumn(QWidget* owner);

// A model whose cells are worked out when they are shown.
class LazyTable : public QAbstractTableModel {
 public:
  using Cell = std::function<QVariant(int row, int column, int role)>;

  using QAbstractTableModel::QAbstractTableModel;
  void reset(const QStringList& headers = {}, size_t rows = 0, Cell cell = {});

  int rowCount(const QModelIndex& parent = {}) const override { return parent.isValid() ? 0 : rows_; }
  int columnCount(const QModelIndex& parent = {}) const override {
    return parent.isValid() ? 0 : static_cast<int>(headers_.size());
  }
  QVariant data(const QModelIndex& index, int role) const override { return cell_(index.row(), index.column(), role); }
  QVariant headerData(int section, Qt::Orientation orientation, int role) const override;

 private:
  QStringList headers_;
  int rows_ = 0;
  Cell cell_;
};

}  // namespace vkreel::inspector
