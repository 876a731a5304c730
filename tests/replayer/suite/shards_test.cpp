// A suite in shards, and the merge of their results.

#include "tests/replayer/suite/suite_fixture.h"

namespace vkreel::test {
namespace {

using SuiteShards = SuiteTest;

TEST_F(SuiteShards, TwoUnderGnuParallelMergeToTheResultOfOneRun) {
  addTraces({"a", "b", "c", "d/e", "f"});
  test(0, {"--update", "--jobs", "2"});
  spoil("s/b.baseline/frame-000001.png", 1, 2, 3);
  spoil("s/b.baseline/frame-000003.png", 30, 20, 77);
  spoil("s/c.baseline/frame-000002.png", 4, 5, 1);
  std::filesystem::remove_all(folder_ / "s/f.baseline");
  write("s/vkreel-test.ini", "ignore = 60,0,4,4\n[c]\nthreshold = 1\n");
  environment_["PARALLEL_HOME"] = folder_ / "parallel";
  std::filesystem::create_directory(folder_ / "parallel");

  const ProcessResult whole = shell("vkreel test s --json --junit whole.xml --report whole > whole.json");
  ASSERT_EQ(whole.status, 1) << whole;
  // GNU parallel's status is the number of jobs that failed.
  const ProcessResult shards = shell("parallel vkreel test s --shard {}/2 --results results ::: 1 2");
  ASSERT_EQ(shards.status, 2) << shards;
  EXPECT_THAT(shards.out, HasSubstr("2 passed, 1 failed in shard 1 of 2\n"));
  EXPECT_THAT(shards.out, HasSubstr("1 passed, 1 failed in shard 2 of 2\n"));
  // The merge may be on a machine that has only the results.
  const ProcessResult merged =
      shell("rm -r s && vkreel test --merge results --json --junit merged.xml --report merged > merged.json");
  ASSERT_EQ(merged.status, 1) << merged;

  EXPECT_THAT(outcomesOf(Json::parse(read("merged.json"))["traces"]),
              ElementsAre("passed", "pixels", "passed", "passed", "missing-baseline"));
  EXPECT_EQ(screenshotNames(folder_ / "merged").size(), 9);
  const ProcessResult compared = shell(
      R"(sed -Ei 's/(time="|"seconds": )[0-9.e-]+//g; s/>[0-9.]+ s</></g' {whole,merged}{.json,.xml,/index.html} &&
         diff whole.json merged.json && diff whole.xml merged.xml && diff -r whole merged)");
  EXPECT_EQ(compared.status, 0) << compared;
}

TEST_F(SuiteShards, AMergeTakesEveryShardOfOneRunOnce) {
  // Without baselines nothing is replayed.
  write("s/a.vkreel", "");
  write("s/b.vkreel", "");
  shell(
      "for i in 1 2 3; do vkreel test s --shard $i/3 --json > $i.json; done;"
      "vkreel test s --shard 2/2 --json > half.json; vkreel test s --shard 2/3 --psnr 9 --json > other.json;"
      "head -c 200 2.json > cut.json; sed 's/\"traces\": .*/\"traces\": []}/' 2.json > short.json");
  EXPECT_THAT(vkreel({"test", "--merge", "3.json", "1.json", "2.json"}).out, EndsWith("\n0 passed, 2 failed\n"));
  const std::pair<const char*, const char*> mistakes[] = {
      {"1.json 2.json", "the results of shard 3 of 3 are missing"},
      {"3.json", "shards 1, 2 of 3 are missing"},
      {"1.json 2.json 3.json 2.json", "shard 2 of 3 comes twice"},
      {"1.json half.json 3.json", "runs of 3 and of 2 shards"},
      {"1.json other.json 3.json", "different runs"},
      {"1.json cut.json 3.json", "cannot read cut.json as results"},
      {"1.json short.json 3.json", "results for 0 of the shard's 1 traces"},
      {"absent.json", "cannot read absent.json"},
      {"s", "s holds no results"}};
  for (const auto& [files, words] : mistakes)
    EXPECT_TRUE(failsSaying(shell(std::string("vkreel test --merge ") + files), words));

  // A shard that ends in an error must not leave its earlier results to be merged.
  shell(
      "for i in 1 2; do vkreel test s --shard $i/2 --results r; done; vkreel test s --shard 2/2 --results r --only x");
  EXPECT_TRUE(failsSaying(vkreel({"test", "--merge", "r"}), "shard 2 of 2"));

  const ProcessResult empty =
      shell("rm s/*; for i in 1 2; do vkreel test s --shard $i/2 --results r; done >&2; vkreel test --merge r --json");
  EXPECT_EQ(empty.status, 1);
  EXPECT_THAT(outcomesOf(Json::parse(empty.out)["traces"]), ElementsAre("empty-suite"));
}

}  // namespace
}  // namespace vkreel::test
