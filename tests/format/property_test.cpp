// Sends every command and structure, filled at random, through the encoder, and reads the bytes back twice: with the
// decoder and with libprotobuf.
#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "format/codec/decoder.h"
#include "format/codec/encoder.h"
#include "format/codec/flat_decoder.h"
#include "format/container/record.h"
#include "format/error.h"
#include "tests/format/support/filler.h"
#include "tests/format/support/reflection.h"

namespace vkreel {
namespace {

constexpr uint64_t kSeed = 20261;
constexpr int kMinRounds = 8;
constexpr int kMaxRounds = 600;

// Their rule is constant false: another member of the union covers the same bits, or nothing is there yet.
const std::set<std::string> kNeverRecorded = {"VkClearColorValue.int32",
                                              "VkClearColorValue.uint32",
                                              "VkClearValue.depthStencil",
                                              "VkDeviceOrHostAddressConstAMDX.hostAddress",
                                              "VkDeviceOrHostAddressConstKHR.hostAddress",
                                              "VkDeviceOrHostAddressKHR.hostAddress",
                                              "VkPerformanceCounterResultKHR.float32",
                                              "VkPerformanceCounterResultKHR.float64",
                                              "VkPerformanceCounterResultKHR.int32",
                                              "VkPerformanceCounterResultKHR.int64",
                                              "VkPerformanceCounterResultKHR.uint32",
                                              "VkPresentInfoKHR.pResults"};

// The same leaves, as they appear inside the given fields.
Leaves nestedIn(std::initializer_list<std::string_view> fields, const Leaves& inner) {
  Leaves leaves;
  std::string path;
  for (const std::string_view field : fields) leaves[path = elementPath(path, field, 0)] = "{}";
  for (const auto& [key, value] : inner) leaves[path + key] = value;
  return leaves;
}

class Property : public testing::Test {
 protected:
  Property() {
    for (const Type& type : types()) {
      for (const Field& field : type.fields) unset_[&field] = std::string(type.name) + "." + field.name;
    }
    std::erase_if(unset_, [](const auto& entry) { return kNeverRecorded.contains(entry.second); });
  }

  struct Subject {
    const char* name;
    std::function<void()> send;
    std::set<const Field*> shown;  // fields that it held while they had never been anything but a default
    int rounds = 0;
  };

  void runRound(Subject& subject) {
    SCOPED_TRACE(std::string(subject.name) + ", round " + std::to_string(++subject.rounds));
    shown_ = &subject.shown;
    bytes_.clear();
    output_.reset();
    ASSERT_NO_THROW(subject.send());
  }

  // Some fields are used under rare conditions only, so the subjects that hold them get further rounds.
  void run(std::vector<Subject>& subjects) {
    for (Subject& subject : subjects) {
      while (subject.rounds < kMinRounds && !HasFailure()) runRound(subject);
    }
    const auto isUnset = [&](const Field* field) { return unset_.contains(field); };
    for (int round = kMinRounds; round < kMaxRounds && !unset_.empty(); ++round) {
      for (Subject& subject : subjects) {
        if (std::ranges::any_of(subject.shown, isUnset) && !HasFailure()) runRound(subject);
      }
    }
  }

  // Also spoils the pointers that the encoder must not follow.
  Leaves original(const Scope& root, bool hasFailed = false) {
    const auto note = [&](const Field& field, bool isSet) {
      if (isSet) {
        unset_.erase(&field);
      } else if (unset_.contains(&field)) {
        shown_->insert(&field);
      }
    };
    const auto spoil = [](const Field& field, const Scope& scope) {
      store(const_cast<uint8_t*>(scope.addressOf(field)), kGarbage<void>);
    };
    return leavesOf(root, {.hasFailed = hasFailed, .onField = note, .onIgnoredPointer = spoil});
  }

  void expectDecoded(const Leaves& expected, const Type& type, const void* object) {
    const Scope root{&type, object, nullptr, 0, &program_};
    EXPECT_EQ(firstDifference(expected, leavesOf(root, {.isDecoded = true})), "") << "from the decoder";
  }

  void expectParsed(const Leaves& expected, const std::string& message) {
    EXPECT_EQ(firstDifference(expected, protobufLeaves(message, bytes_.bytes(), program_.blobSource())), "")
        << "from libprotobuf";
  }

  void sendCall(const Command& command) {
    const Scope root = filler_.make(typeOf(command.parameters));
    const Leaves expected = original(root, resultOf(command, root.object) < 0);
    encodeCall(bytes_, command, root.object, program_);
    blobs_ += program_.blobs.size();
    const DecodedCall call = decoder_.decodeCall(bytes_.bytes(), output_);
    ASSERT_EQ(call.command, &command);
    expectDecoded(expected, *root.type, call.arguments);
    expectParsed(nestedIn({command.name}, expected), "Call");
  }

  // On the call itself, and with each of its bytes damaged.
  void expectFlatDecoderAgrees(Bytes call, uint64_t commandBuffer) {
    const auto describe = [&](const DecodedCall& decoded, std::span<const Site> sites) {
      const Scope root{&typeOf(decoded.command->parameters), decoded.arguments, nullptr, 0, &program_};
      Leaves leaves = leavesOf(root, {.isDecoded = true});
      for (const Site& site : sites) {
        const Bytes bytes(site.first, size_t{site.count} * site.field->size);
        leaves[std::string("site ") + site.field->name] = asText(bytes);
      }
      return leaves;
    };
    const auto outcome = [](auto decode) -> Leaves {
      try {
        return decode();
      } catch (const Error& problem) {
        return {{"error", problem.what()}};
      }
    };
    ++flatCalls_;
    for (size_t change = 0; change <= 2 * call.size(); ++change) {
      std::vector<uint8_t> bytes(call.begin(), call.end());
      if (change != 0) bytes[(change - 1) / 2] ^= change % 2 ? 0x80 : 1 << change / 2 % 7;
      if (!flatDecoder_.takes(bytes)) continue;
      const Leaves expected = outcome([&] {
        Decoder::Output output;
        const DecodedCall decoded = Decoder().decodeCall(bytes, output, commandBuffer);
        return describe(decoded, output.sites);
      });
      const Leaves found = outcome([&] {
        const DecodedCall decoded = flatDecoder_.decode(bytes, commandBuffer);
        return describe(decoded, flatDecoder_.sites());
      });
      ASSERT_EQ(firstDifference(expected, found), "") << "from the flat decoder, after change " << change;
    }
  }

  void sendRecordedCall(const Command& command) {
    const Scope root = filler_.make(typeOf(command.parameters));
    Leaves expected = original(root);
    encodeRecordedCall(bytes_, command, root.object, program_);
    EXPECT_TRUE(program_.blobs.empty());
    wire::Reader calls(bytes_.bytes());
    ASSERT_TRUE(calls.next());
    const DecodedCall call = decoder_.decodeCall(calls.bytes(), output_, load<uint64_t>(root.object));
    ASSERT_EQ(call.command, &command);
    expectDecoded(expected, *root.type, call.arguments);
    if (flatDecoder_.takes(calls.bytes())) expectFlatDecoderAgrees(calls.bytes(), load<uint64_t>(root.object));
    ASSERT_EQ(expected.erase("commandBuffer[0]."), 1U);
    expectParsed(nestedIn({"calls", command.name}, expected), "Commands");
  }

  void sendStructure(const Type& type, const Type* link = nullptr) {
    const Scope root = filler_.make(type, link);
    const Leaves expected = original(root);
    encodeStructure(bytes_, type, root.object, program_);
    expectDecoded(expected, type, decoder_.decodeStructure(type, bytes_.bytes(), output_));
    expectParsed(expected, type.name);
  }

  Filler filler_{kSeed};
  FakeProgram& program_ = filler_.program();
  Decoder decoder_{program_.blobSource()};
  Decoder::Output output_;
  FlatDecoder flatDecoder_;
  size_t flatCalls_ = 0;
  ByteBuffer bytes_;
  std::map<const Field*, std::string> unset_;
  std::set<const Field*>* shown_ = nullptr;  // of the current subject
  size_t blobs_ = 0;
};

TEST_F(Property, EveryCommandAndStructureSurvivesTheCodecAndLibprotobuf) {
  const size_t fields = unset_.size();
  std::vector<Subject> subjects;
  size_t structures = 0;
  for (const Type& type : types()) {
    if (type.form == Form::Parameters) continue;
    ++structures;
    subjects.push_back({type.name, [&] { sendStructure(type); }});
    if (type.chainNumber == 0) continue;
    subjects.push_back({type.name, [&] { sendStructure(typeOf(TypeId::VkFenceCreateInfo), &type); }});
  }
  size_t recorded = 0;
  for (const Command& command : commands()) {
    subjects.push_back({command.name, [&] { sendCall(command); }});
    if (command.moment == Moment::InCommandBuffer)
      subjects.push_back({command.name, [&] { sendRecordedCall(command); }});
    if (!std::string_view(command.name).starts_with("vkCmd")) continue;
    ASSERT_EQ(command.moment, Moment::InCommandBuffer) << command.name;
    ++recorded;
  }
  run(subjects);
  ASSERT_FALSE(HasFailure());
  for (const auto& [field, name] : unset_) ADD_FAILURE() << name << " was never anything but its default";
  // The counts of Vulkan 1.4.309. registry_test.py compares the schema with whichever registry the build has.
  EXPECT_GE(commands().size(), 726U);
  EXPECT_GE(recorded, 269U);
  EXPECT_EQ(protobufFields("Call").size(), commands().size());
  EXPECT_GT(blobs_, 0U);
  EXPECT_GT(flatCalls_, 100U);
  std::cout << commands().size() << " commands (" << recorded << " vkCmd*), " << structures
            << " structures and unions, " << fields << " fields\n";
}

}  // namespace
}  // namespace vkreel
