// vkreel_fuzz_seeds FOLDER TRACE...: turns real traces into inputs, in a folder below FOLDER for each fuzz target.

#include <sys/mman.h>

#include <cstdio>
#include <filesystem>
#include <fstream>
#include <map>
#include <set>

#include "format/codec/decoder.h"
#include "format/container/record_copy.h"
#include "format/error.h"
#include "format/registry/registry.h"
#include "tests/fuzz/message.h"
#include "tests/fuzz/trace_files.h"

namespace vkreel::fuzz {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMostStreamBytes = 96 << 10;
constexpr uint32_t kMostSubmits = 8;
constexpr size_t kLargeWrite = 8 << 10;

std::string fieldOf(const auto& headerOrRecord) {
  ByteBuffer field;
  headerOrRecord.write(field);
  return std::string(asText(field.bytes()));
}

std::string fieldOf(uint32_t number, std::string content) {
  return serialize({{.number = number, .content = std::move(content)}});
}

// Queries that a replay has no use for would only take mutations from the calls that matter.
bool isIdle(std::string_view command) {
  const bool isQuery = command.starts_with("vkGetPhysicalDevice") || command.starts_with("vkEnumerateDevice");
  return isQuery && command != "vkGetPhysicalDeviceProperties" && command != "vkGetPhysicalDeviceMemoryProperties" &&
         command != "vkGetPhysicalDeviceQueueFamilyProperties";
}

// Of Call and one command, as far as descriptor.proto's numbers go: a message has a name (1) and fields (2), and each
// of those a name (1), a number (3), a label (4), a type (5) and the name of that (6).
std::string smallSchema() {
  const auto field = [](const char* name, uint64_t number, uint64_t label, uint64_t type, const char* typeName) {
    const std::string numbers =
        serialize({{3, wire::kVarint, number}, {4, wire::kVarint, label}, {5, wire::kVarint, type}});
    return fieldOf(2, fieldOf(1, name) + numbers + (typeName ? fieldOf(6, typeName) : ""));
  };
  const std::string call =
      fieldOf(1, "Call") + field("create", findCommand("vkCreateInstance")->number, 1, 11, ".vkreel.M");
  const std::string arguments = fieldOf(1, "M") + field("info", 1, 1, 11, ".vkreel.M") +
                                field("next", 2, 3, 12, nullptr) + field("instance", 3, 1, 6, nullptr) +
                                field("count", 7, 1, 14, ".vkreel.E");
  const std::string enumeration = fieldOf(1, "E") + fieldOf(2, fieldOf(1, "ZERO"));
  return fieldOf(1, fieldOf(4, call) + fieldOf(4, arguments) + fieldOf(5, enumeration));
}

class Seeds {
 public:
  explicit Seeds(fs::path folder) : folder_(std::move(folder)) {}

  void add(const fs::path& trace) {
    name_ = trace.stem();
    TraceReader reader(trace);
    std::string stream =
        fieldOf(Header{.framesBefore = reader.header().framesBefore, .hasSnapshot = reader.header().hasSnapshot});
    uint32_t submits = 0;
    bool isFull = false;
    ByteBuffer storage;
    ByteBuffer zeros;
    for (Record stored; reader.next(stored);) {
      if (stored.event == Event::Blob || stored.event == Event::End) continue;
      Record record = withoutBlobs(reader, stored, storage);
      record.time = 0;
      const std::string_view command = record.event == Event::Call ? addCall(record.body) : "";
      if (record.event == Event::MemoryWrite && record.body.size() > kLargeWrite) {
        const MemoryWrite write = MemoryWrite::parse(record.body);
        zeros.clear();
        MemoryWrite{write.device, write.memory, write.ranges}.write(zeros);
        record.body = zeros.bytes();
      }
      submits += (record.boundaries & kSubmit) != 0;
      isFull = isFull || submits > kMostSubmits || stream.size() + record.body.size() > kMostStreamBytes;
      if (!isFull && !isIdle(command)) stream += fieldOf(record);
      isFull = isFull || command == "vkDestroyInstance";
    }
    stream += fieldOf(Record{.event = Event::End, .value = 1});
    write("replay", name_, stream);
    write("decoder", name_, stream);
    addContainers(reader);
  }

 private:
  void write(const char* target, const std::string& name, std::string_view content) const {
    fs::create_directories(folder_ / target);
    if (!(std::ofstream(folder_ / target / name, std::ios::binary) << content << std::flush))
      throw Error("cannot write " + (folder_ / target / name).string());
  }

  // Each command is a seed by itself, and so is each shader.
  std::string_view addCall(Bytes call) {
    Decoder::Output output;
    const DecodedCall decoded = Decoder().decodeCall(call, output);
    if (!decoded.command) return "";
    if (commands_.insert(decoded.command).second && call.size() < kLargeWrite)
      write("decoder", decoded.command->name, fieldOf(Record{Event::Call, call}));
    if (decoded.command->parameters == TypeId::vkCreateShaderModule)
      addShader(static_cast<args::vkCreateShaderModule*>(decoded.arguments)->pCreateInfo->pCode);
    if (decoded.command->parameters == TypeId::vkCreateShadersEXT)
      addShader(static_cast<args::vkCreateShadersEXT*>(decoded.arguments)->pCreateInfos->pCode);
    return decoded.command->name;
  }

  void addShader(const void* code) const {
    const std::string_view bytes(static_cast<const char*>(code), Arena::countOf(code));
    if (bytes.size() <= 2 * kLargeWrite) write("spirv", hexText(std::hash<std::string_view>()(bytes)), bytes);
  }

  // A few records of each kind with their blobs cut short: indexed, with a journal, and really compressed.
  void addContainers(TraceReader& reader) const {
    Header header = reader.header();
    header.startTime = 0;
    header.schema = smallSchema();
    std::string halves[2];
    std::map<Event, int> counts;
    reader.seekToFrame(0);
    for (Record record; reader.next(record);) {
      ByteBuffer body;
      if (record.event == Event::Blob) {
        const Blob blob{Blob::parse(record.body).id, asBytes("a short blob")};
        blob.writePrefix(body);
        body.append(blob.data);
        record.body = body.bytes();
      }
      record.time = 0;
      if (record.body.size() > 600 || ++counts[record.event] > 3 + 3 * (record.boundaries != 0)) continue;
      halves[counts[Event::Commands] != 0] += fieldOf(record);
    }
    const std::string start = fieldOf(kFrame, fieldOf(header)) + fieldOf(kFrame, halves[0]);
    const std::string unindexed = start + fieldOf(kFrame, halves[1]);
    const std::string index =
        bytesWrittenBy([&](const File& file) { return TraceReader(writeParts(unindexed)).index().writeTo(file, 0); });
    write("container", name_ + ".indexed", unindexed + fieldOf(kIndex, index.substr(8, index.size() - 32)));
    write("container", name_ + ".killed", start + fieldOf(kJournal, halves[1]));
    FrameWriter frames;
    frames.compress(asBytes(halves[1]));
    write("container", name_ + ".compressed",
          start + fieldOf(kRaw, bytesWrittenBy([&](const File& file) { return frames.writeTo(file, 0); })));
  }

  static std::string bytesWrittenBy(const auto& writeTo) {
    const File file(::memfd_create("seed", MFD_CLOEXEC));
    if (const int error = writeTo(file)) throw Error(errorText(error));
    std::string bytes(file.size(), 0);
    file.readAt(0, bytes.data(), bytes.size());
    return bytes;
  }

  fs::path folder_;
  std::string name_;
  std::set<const Command*> commands_;
};

}  // namespace
}  // namespace vkreel::fuzz

int main(int argc, char** argv) try {
  if (argc < 3) throw vkreel::Error("usage: vkreel_fuzz_seeds FOLDER TRACE...");
  vkreel::fuzz::Seeds seeds(argv[1]);
  for (const char* trace : std::span(argv + 2, argv + argc)) seeds.add(trace);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
