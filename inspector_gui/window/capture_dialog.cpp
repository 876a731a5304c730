#include "inspector_gui/window/capture_dialog.h"

#include <QtWidgets>

#include "inspector_gui/widgets/parts.h"
#include "replayer/environment/environment.h"

namespace vkreel::inspector {
namespace {

QString unusedTrace(const QDir& folder, const QString& program) {
  const QString stem = QFileInfo(program).fileName();
  QString path = folder.absoluteFilePath(stem + ".vkreel");
  for (int number = 2; QFileInfo::exists(path); ++number)
    path = folder.absoluteFilePath(stem + '-' + QString::number(number) + ".vkreel");
  return path;
}

}  // namespace

CaptureDialog::CaptureDialog(QWidget* parent, const QProcessEnvironment& environment,
                             std::function<void(const QString&)> onCaptured)
    : QDialog(parent), onCaptured_(std::move(onCaptured)) {
  setWindowTitle("Capture a program");
  setObjectName("capture");
  resize(680, 420);
  auto* form = new QFormLayout(this);
  program_ = addField(form, "&Program", "program", [this] { return QFileDialog::getOpenFileName(this, "Program"); });
  arguments_ = addField(form, "&Arguments", "programArguments", {});
  folder_ = addField(form, "&Working folder", "folder",
                     [this] { return QFileDialog::getExistingDirectory(this, "Working folder"); });
  output_ = addField(form, "&Trace", "output",
                     [this] { return QFileDialog::getSaveFileName(this, "Trace", "", "Traces (*.vkreel)"); });
  arguments_->setPlaceholderText("Use \"double quotes\" around an argument with spaces");
  folder_->setPlaceholderText(QDir::currentPath());
  output_->setPlaceholderText("A new file in the working folder, named after the program");
  output_->clear();
  form->addRow("", onSoftDevice_ = new QCheckBox("Run it on the &software device"));
  onSoftDevice_->setObjectName("onSoftDevice");
  addTriggerRow(form);
  form->addRow(log_ = new QPlainTextEdit);
  log_->setObjectName("log");
  log_->setReadOnly(true);
  log_->setMaximumBlockCount(2000);
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
  launch_ = buttons->addButton("Launch", QDialogButtonBox::AcceptRole);
  launch_->setObjectName("launch");
  form->addRow(buttons);

  process_.setProcessEnvironment(environment);
  process_.setProcessChannelMode(QProcess::MergedChannels);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  connect(buttons, &QDialogButtonBox::accepted, this,
          [this] { process_.state() == QProcess::NotRunning ? start() : process_.terminate(); });
  connect(&process_, &QProcess::stateChanged, this, [this] { showState(); });
  connect(&process_, &QProcess::readyRead, this, [this] {
    while (process_.canReadLine()) say(plain(process_.readLine().chopped(1).toStdString()));
  });
  connect(&process_, &QProcess::errorOccurred, this, [this](QProcess::ProcessError error) {
    if (error == QProcess::FailedToStart) say("Cannot run " + process_.program() + ": " + process_.errorString());
  });
  connect(&process_, &QProcess::finished, this, [this] { finished(); });
  showState();
}

void CaptureDialog::addTriggerRow(QFormLayout* form) {
  waitsForTrigger_ = new QCheckBox("Wait for a t&rigger, and capture only then");
  waitsForTrigger_->setObjectName("waitsForTrigger");
  frames_ = new QSpinBox;
  frames_->setObjectName("triggerFrames");
  frames_->setRange(1, 100000);
  frames_->setPrefix("Frames: ");
  captureNow_ = new QPushButton("Capture &now");
  captureNow_->setObjectName("captureNow");
  captureNow_->setAutoDefault(false);
  QHBoxLayout* row = makeRow({waitsForTrigger_, frames_, captureNow_});
  row->insertStretch(1);
  form->addRow("", row);
  connect(waitsForTrigger_, &QCheckBox::toggled, this, [this] { showState(); });
  connect(captureNow_, &QPushButton::clicked, this, [this] { captureNow(); });
  connect(&trigger_, &QProcess::stateChanged, this, [this] { showState(); });
  connect(&trigger_, &QProcess::finished, this, [this] { triggerFinished(); });
}

void CaptureDialog::showState() {
  const bool isIdle = process_.state() == QProcess::NotRunning;
  const bool waits = waitsForTrigger_->isChecked();
  launch_->setText(isIdle ? "Launch" : "Stop the program");
  waitsForTrigger_->setEnabled(isIdle);
  frames_->setEnabled(waits);
  captureNow_->setEnabled(waits && process_.state() == QProcess::Running && trigger_.state() == QProcess::NotRunning);
  log_->setPlaceholderText(
      QString("The program's messages appear here. ") +
      (waits ? "\"Capture now\" opens its trace when that is finished." : "The trace opens when it ends."));
}

void CaptureDialog::captureNow() {
  trigger_.start(process_.program(),
                 {"trigger", QString::number(process_.processId()), "--count", QString::number(frames_->value())});
}

// The launcher's own messages tell of a success.
void CaptureDialog::triggerFinished() {
  if (trigger_.exitStatus() != QProcess::NormalExit || trigger_.exitCode() != 0)
    return say(plain(trigger_.readAllStandardError().trimmed().split('\n').last().toStdString()));
  hasOpenedCapture_ = true;
  onCaptured_(QFile::decodeName(trigger_.readAllStandardOutput().chopped(1)));
}

// The command passes the signal on, and then closes the trace.
CaptureDialog::~CaptureDialog() {
  trigger_.disconnect(this);
  trigger_.kill();
  trigger_.waitForFinished(5000);
  process_.disconnect(this);
  process_.terminate();
  process_.waitForFinished(5000);
}

QLineEdit* CaptureDialog::addField(QFormLayout* form, const QString& label, const char* name,
                                   const std::function<QString()>& browse) {
  auto* edit = new QLineEdit(QSettings().value(QString("capture/") + name).toString());
  edit->setObjectName(name);
  QHBoxLayout* row = makeRow({edit});
  if (browse) {
    QToolButton* button = makeButton("…", "Browse");
    connect(button, &QToolButton::clicked, this, [edit, browse] {
      if (const QString chosen = browse(); !chosen.isEmpty()) edit->setText(chosen);
    });
    row->addWidget(button);
  }
  auto* caption = new QLabel(label);
  caption->setBuddy(edit);
  form->addRow(caption, row);
  return edit;
}

void CaptureDialog::say(const QString& text) { log_->appendPlainText(text); }

void CaptureDialog::start() {
  log_->clear();
  const QDir folder(folder_->text());
  if (program_->text().isEmpty()) return say("Choose a program.");
  if (!folder.exists()) return say("There is no folder " + folder.path());
  trace_ = output_->text().isEmpty() ? unusedTrace(folder, program_->text()) : folder.absoluteFilePath(output_->text());
  if (QFileInfo::exists(trace_)) return say(trace_ + " exists already. Choose another name.");
  for (const QLineEdit* edit : {program_, arguments_, folder_})
    QSettings().setValue("capture/" + edit->objectName(), edit->text());

  const QString command = QFile::decodeName(besideThisProgram("vkreel").c_str());
  QStringList words = onSoftDevice_->isChecked() ? QStringList{"run", "--", command} : QStringList();
  words << "capture";
  if (waitsForTrigger_->isChecked()) words << "--trigger";
  hasOpenedCapture_ = false;
  words << "-o" << trace_ << "--" << program_->text() << QProcess::splitCommand(arguments_->text());
  process_.setWorkingDirectory(folder.absolutePath());
  process_.start(command, words);
}

void CaptureDialog::finished() {
  if (const QByteArray rest = process_.readAll(); !rest.isEmpty()) say(plain(rest.toStdString()));
  if (!QFileInfo::exists(trace_)) return say("There is no trace.");
  // The messages of a program that failed stay on show.
  if (process_.exitStatus() == QProcess::CrashExit || process_.exitCode() == 0) accept();
  if (!hasOpenedCapture_ && trigger_.state() == QProcess::NotRunning) onCaptured_(trace_);
}

void CaptureDialog::reject() {
  process_.terminate();
  QDialog::reject();
}

}  // namespace vkreel::inspector
