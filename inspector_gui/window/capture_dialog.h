// Runs a program under `vkreel capture`.
#pragma once

#include <QDialog>
#include <QProcess>
#include <functional>

class QCheckBox;
class QFormLayout;
class QLineEdit;
class QPlainTextEdit;
class QPushButton;
class QSpinBox;

namespace vkreel::inspector {

class CaptureDialog : public QDialog {
 public:
  // `onCaptured` gets the trace once the program has ended well, and each one that "Capture now" makes.
  CaptureDialog(QWidget* parent, const QProcessEnvironment& environment,
                std::function<void(const QString&)> onCaptured);
  ~CaptureDialog() override;

  void reject() override;

 private:
  QLineEdit* addField(QFormLayout* form, const QString& label, const char* name,
                      const std::function<QString()>& browse);
  void start();
  void finished();
  void addTriggerRow(QFormLayout* form);
  void captureNow();
  void triggerFinished();
  void showState();
  void say(const QString& text);

  std::function<void(const QString&)> onCaptured_;
  QLineEdit* program_ = nullptr;
  QLineEdit* arguments_ = nullptr;
  QLineEdit* folder_ = nullptr;
  QLineEdit* output_ = nullptr;
  QCheckBox* onSoftDevice_ = nullptr;
  QCheckBox* waitsForTrigger_ = nullptr;
  QSpinBox* frames_ = nullptr;
  QPushButton* captureNow_ = nullptr;
  QPlainTextEdit* log_ = nullptr;
  QPushButton* launch_ = nullptr;
  QProcess process_;
  QProcess trigger_;
  QString trace_;
  bool hasOpenedCapture_ = false;
};

}  // namespace vkreel::inspector
