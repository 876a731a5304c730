#include "replayer/compare/report.h"

#include <fmt/format.h>

#include <algorithm>

#include "format/error.h"
#include "generated/page_assets.h"
#include "replayer/compare/figure.h"
#include "replayer/compare/markup.h"
#include "replayer/compare/overlays.h"
#include "replayer/system/files.h"

namespace vkreel::compare {
namespace {

namespace fs = std::filesystem;

// These two tell the files of an earlier report from the user's own.
constexpr std::string_view kGenerator = R"(<meta name="generator" content="vkreel">)";
constexpr std::string_view kFigurePrefix = "vkreel-figure-";

// A table or a list of sections that is longer than this gets a count or a filter.
constexpr size_t kShortList = 12;

constexpr std::string_view kPage = R"(<!DOCTYPE html>
<html lang="en" style="{colours}">
<head>
<meta charset="utf-8">
{generator}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src 'self' file: data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
{navigation}<main>
<header id="summary" class="card {verdict}"><div class="heading">{badge}<h1>{title}</h1></div>
{summary}</header>
{sections}<footer>vkreel {version}<span class="scripted">In a picture: drag or <kbd>&larr;</kbd> <kbd>&rarr;</kbd>
<kbd>&uarr;</kbd> <kbd>&darr;</kbd> to move; double-click, <kbd>+</kbd> or <kbd>&minus;</kbd> to zoom; <kbd>0</kbd> to
fit; <kbd>X</kbd> to flip between the two.</span></footer>
</main>
<script>
{script}</script>
</body>
</html>
)";

std::string_view nameOf(Verdict verdict) {
  return verdict == Verdict::kPassed ? "passed" : verdict == Verdict::kFailed ? "failed" : "";
}

std::string badge(Verdict verdict) {
  return verdict == Verdict::kNone ? "" : fmt::format(R"(<span class="badge">{}</span>)", nameOf(verdict));
}

bool isFigureFile(std::string_view name) {
  if (!name.starts_with(kFigurePrefix)) return false;
  const size_t end = name.find_first_not_of("0123456789", kFigurePrefix.size());
  constexpr std::string_view kEnds[] = {"-a.png", "-b.png", "-heat.png", "-outline.svg"};
  return end != std::string_view::npos && std::ranges::count(kEnds, name.substr(end)) != 0;
}

}  // namespace

Report::Report(std::string folder) : folder_(std::move(folder)) {
  createFolder(folder_);
  const fs::path page = fs::path(folder_) / "index.html";
  if (fs::exists(page) && readFile(page).find(kGenerator) == std::string::npos)
    throw Error(page.string() + " is not a report of vkreel's, so it is not replaced; choose another folder");
  fs::remove(page);
  for (const fs::path& file : std::vector<fs::path>(fs::directory_iterator(folder_), {})) {
    if (isFigureFile(file.filename().string())) fs::remove(file);
  }
}

void Report::add(const Section& section) {
  sections_ +=
      fmt::format(R"(<details id="section-{}" class="card {}"{}><summary class="heading">{}<h2>{}</h2>)"
                  "</summary>\n{}</details>\n",
                  entries_.size() + 1, nameOf(section.verdict), section.verdict == Verdict::kPassed ? "" : " open",
                  badge(section.verdict), markupText(section.title), contentOf(section, {}));
  entries_.push_back({section.title, section.verdict});
}

std::string Report::finish(const Section& summary) {
  Links links;
  std::string items;
  for (size_t i = 0; i < entries_.size(); ++i) {
    const auto& [title, verdict] = entries_[i];
    const std::string link =
        fmt::format(R"(<a class="{}" href="#section-{}">{}</a>)", nameOf(verdict), i + 1, markupText(title));
    links.emplace(title, link);
    items += link + '\n';
  }
  constexpr std::string_view kFilter =
      R"(<input class="scripted" type="search" name="filter" placeholder="Filter" aria-label="Filter the sections">)"
      R"(<label class="scripted"><input type="checkbox" name="failures">Failures only</label>)";
  const std::string navigation =
      fmt::format(R"(<nav aria-label="Sections"><a class="home" href="#summary">vkreel</a>{}<div>{}</div></nav>)",
                  entries_.size() > kShortList ? kFilter : "", items);
  const std::string path = fs::path(folder_) / "index.html";
  writeFile(path, fmt::format(kPage, fmt::arg("colours", heatColours()), fmt::arg("generator", kGenerator),
                              fmt::arg("title", markupText(summary.title)), fmt::arg("style", kPageStyle),
                              fmt::arg("navigation", entries_.size() > 1 ? navigation : ""),
                              fmt::arg("verdict", nameOf(summary.verdict)), fmt::arg("badge", badge(summary.verdict)),
                              fmt::arg("summary", contentOf(summary, links)), fmt::arg("sections", sections_),
                              fmt::arg("version", VKREEL_VERSION), fmt::arg("script", kPageScript)));
  return path;
}

std::string Report::tableOf(const Table& table, const Links& links) {
  const bool isLong = table.rows.size() > kShortList;
  std::string html;
  if (!table.title.empty()) {
    html += fmt::format("<h3>{}{}</h3>", markupText(table.title),
                        isLong ? fmt::format(" <small>{} rows</small>", table.rows.size()) : "");
  }
  // What scrolls has to take the focus, or the keyboard could not scroll it.
  html += fmt::format(R"(<div class="table{}"{}><table>)", table.headers.empty() ? " facts" : "",
                      isLong ? R"( tabindex="0")" : "");
  if (!table.headers.empty()) html += "<thead><tr>";
  for (const std::string& header : table.headers) html += "<th>" + markupText(header);
  html += "<tbody>";
  for (const std::vector<std::string>& row : table.rows) {
    html += "<tr>";
    for (const std::string& cell : row) {
      const bool isFirst = &cell == row.data();
      const auto link = isFirst ? links.find(cell) : links.end();
      html += isFirst && table.headers.empty() ? R"(<th scope="row">)" : "<td>";
      html += link == links.end() ? markupText(cell) : link->second;
    }
  }
  return html + "</table></div>\n";
}

std::string Report::contentOf(const Section& section, const Links& links) {
  std::string html;
  for (const std::string& paragraph : section.paragraphs) html += "<p>" + markupText(paragraph) + "</p>\n";
  for (const Table& table : section.tables) html += tableOf(table, links);
  for (const Figure& figure : section.figures)
    html += saveFigure(figure, folder_, fmt::format("{}{:04}-", kFigurePrefix, ++figures_));
  for (const std::string& command : section.commands) {
    html += fmt::format(R"(<div class="command"><code>{}</code><button class="scripted">Copy</button></div>)"
                        "\n",
                        markupText(command));
  }
  return html;
}

}  // namespace vkreel::compare
