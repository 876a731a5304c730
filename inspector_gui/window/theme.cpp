#include "inspector_gui/window/theme.h"

#include <QtWidgets>

namespace vkreel::inspector {

Theme savedTheme() { return static_cast<Theme>(std::clamp(QSettings().value("theme").toInt(), 0, 2)); }

void applyTheme(Theme theme) {
  static const QPalette kSystem = QApplication::palette();
  // Fusion takes all its colours from the palette, as the desktop's own style may not.
  QApplication::setStyle("Fusion");
  if (theme == Theme::kSystem) return QApplication::setPalette(kSystem);
  const auto pick = [&](QRgb light, QRgb dark) { return QColor::fromRgb(theme == Theme::kDark ? dark : light); };
  QPalette palette(pick(0xf4f4f5, 0x3a3d44), pick(0xececee, 0x2b2d32));
  for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
    palette.setColor(role, pick(0x1c1d20, 0xdfe1e5));
    palette.setColor(QPalette::Disabled, role, pick(0x9a9ca1, 0x7b7e86));
  }
  palette.setColor(QPalette::Base, pick(0xffffff, 0x1d1e22));
  palette.setColor(QPalette::AlternateBase, pick(0xf5f6f8, 0x232529));
  palette.setColor(QPalette::ToolTipBase, pick(0xffffff, 0x3a3d44));
  palette.setColor(QPalette::Mid, pick(0xc9cbd0, 0x17181b));
  palette.setColor(QPalette::PlaceholderText, pick(0x7b7e86, 0x8f929a));
  palette.setColor(QPalette::Highlight, pick(0x2f6fd0, 0x3668b8));
  palette.setColor(QPalette::HighlightedText, Qt::white);
  palette.setColor(QPalette::Link, pick(0x1a5fc4, 0x79b0ff));
  QApplication::setPalette(palette);
}

}  // namespace vkreel::inspector
