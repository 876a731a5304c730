// Exports, read back by other people's readers: tinygltf, and Python's csv.
#include <tiny_gltf.h>

#include <fstream>

#include "tests/replayer/analysis/captured_scenes.h"

namespace vkreel::test {
namespace {

class Export : public CapturedScenes {
 protected:
  // A triangle that is drawn, one that is culled, and one with no place. A name is patched into the SPIR-V.
  void SetUp() override {
    Scene scene{.vertices = {{{0, 0, 0, 1}},
                             {{0, 1, 0, 1}},
                             {{1, 0, 0.5F, 1}},
                             {{0, 0, 0, 1}},
                             {{-1, 0, 0, 1}},
                             {{0, -1, 0, 1}},
                             {{NAN}},
                             {},
                             {}}};
    scene.state.raster.cullMode = VK_CULL_MODE_BACK_BIT;
    std::vector<char> bytes =
        reinterpret<char>(compileGlsl(VK_SHADER_STAGE_VERTEX_BIT, std::exchange(scene.state.vertex, "")));
    std::ranges::copy(std::string_view("=A,\"1"), std::ranges::search(bytes, std::string_view("color")).begin());
    scene.state.otherStages[VK_SHADER_STAGE_VERTEX_BIT] = reinterpret<uint32_t>(bytes);
    capture({scene});
  }

  ProcessResult exportTo(const std::string& path) const {
    return vkreel({"draws", "t", "--frame", "1", "--draw", "1", "--stage", "input", "--export", path});
  }
};

TEST_F(Export, GltfHasAMeshForEachFate) {
  ASSERT_EQ(exportTo("draw.glb").status, 0);
  tinygltf::Model model;
  std::string error;
  std::string warning;
  ASSERT_TRUE(tinygltf::TinyGLTF().LoadBinaryFromFile(&model, &error, &warning, folder_ / "draw.glb")) << error;
  EXPECT_EQ(warning, "");
  std::map<std::string, std::vector<float>> positions;
  for (const int index : model.scenes.at(model.defaultScene).nodes) {
    const tinygltf::Primitive& primitive = model.meshes.at(model.nodes.at(index).mesh).primitives.at(0);
    EXPECT_EQ(primitive.mode, TINYGLTF_MODE_TRIANGLES);
    const tinygltf::Accessor& accessor = model.accessors.at(primitive.attributes.at("POSITION"));
    std::vector<float>& numbers = positions[model.nodes[index].name];
    numbers.resize(3 * accessor.count);
    std::memcpy(numbers.data(), &model.buffers.at(0).data.at(model.bufferViews.at(accessor.bufferView).byteOffset),
                4 * numbers.size());
    EXPECT_EQ(accessor.maxValues.at(0), std::max({numbers[0], numbers[3], numbers[6]}));
  }
  EXPECT_EQ(positions, (decltype(positions){{"drawn", {0, 0, 0, 0, 1, 0, 1, 0, 0.5F}},
                                            {"back-face-culled", {0, 0, 0, -1, 0, 0, 0, -1, 0}}}));
}

TEST_F(Export, CsvHasARowForEachCornerAndNoFormula) {
  ASSERT_EQ(exportTo("draw.csv").status, 0);
  const ProcessResult read =
      runProcess({{"/usr/bin/python3", "-c",
                   "import csv, json; print(json.dumps(list(csv.DictReader(open('draw.csv', newline='')))))"},
                  {},
                  folder_.path()});
  const Json rows = Json::parse(read.out);
  EXPECT_EQ(each(rows, "vertex"), Json({"0", "1", "2", "3", "4", "5", "6", "7", "8"}));
  EXPECT_EQ(rows[2]["position.z"], "0.5");
  EXPECT_EQ(rows[3]["fate"], "back-face-culled");
  EXPECT_EQ(rows[6]["position.x"], "NaN");
  EXPECT_EQ(rows[0]["'=A,\"1.x"], "0");
}

TEST_F(Export, AFailureLosesNothing) {
  std::ofstream(folder_ / "notes.txt") << "kept";
  std::filesystem::create_directories(folder_ / "folder.csv/inside");
  for (const auto& [path, message] : {std::pair("notes.txt", "neither .glb nor .csv"),
                                      {"nowhere/a.csv", "No such file"},
                                      {"folder.csv", "cannot write folder.csv"}}) {
    const ProcessResult result = exportTo(path);
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, testing::HasSubstr(message));
  }
  EXPECT_EQ(std::filesystem::file_size(folder_ / "notes.txt"), 4U);
  for (const auto& entry : std::filesystem::directory_iterator(folder_.path()))
    EXPECT_NE(entry.path().extension(), ".part");
}

}  // namespace
}  // namespace vkreel::test
