#include "softdevice/shader/jit/backend.h"

#include <llvm/Bitcode/BitcodeWriter.h>
#include <llvm/ExecutionEngine/Orc/CompileUtils.h>
#include <llvm/ExecutionEngine/Orc/LLJIT.h>
#include <llvm/IR/Verifier.h>
#include <llvm/Passes/PassBuilder.h>
#include <llvm/Support/TargetSelect.h>

#include <atomic>

#include "softdevice/common/error.h"
#include "softdevice/shader/jit/compile_timer.h"
#include "softdevice/shader/jit/disk_cache.h"
#include "softdevice/shader/jit/llvm_state.h"

namespace vkreel::soft::jit {
namespace {

// Routines are emitted already vectorised and inlined, so a few cheap passes get nearly all there is to get.
constexpr char kPasses[] =
    "function(sroa,early-cse,simplifycfg,adce,instcombine<no-verify-fixpoint>,early-cse<memssa>,simplifycfg,adce)";
// Part of every cache key. Raise it with any change to how IR becomes object code, other than to the lists of passes.
constexpr char kBackendVersion[] = LLVM_VERSION_STRING " 4";
constexpr char kCoroutinePasses[] = ",coro-early,cgscc(coro-split),coro-cleanup";

void check(llvm::Error error) {
  if (error) throw Error(VK_ERROR_UNKNOWN, "LLVM failed: " + llvm::toString(std::move(error)));
}

template <class T>
T checked(llvm::Expected<T> result) {
  check(result.takeError());
  return std::forward<T>(*result);
}

// Never destroyed: routines may still be running on other threads when the process exits.
llvm::orc::LLJIT& session() {
  static llvm::orc::LLJIT* const kSession = [] {
    llvm::InitializeNativeTarget();
    llvm::InitializeNativeTargetAsmPrinter();
    return checked(llvm::orc::LLJITBuilder().create()).release();
  }();
  return *kSession;
}

// The levels of the x86-64 psABI rather than the exact CPU, so that a cache serves every machine of a level.
const char* cpuName(int vectorLanes) {
  if (vectorLanes == 16) return "x86-64-v4";
  if (vectorLanes == 8) return "x86-64-v3";
  return __builtin_cpu_supports("sse4.2") ? "x86-64-v2" : "x86-64";
}

void optimise(llvm::Module& module, llvm::TargetMachine& machine, const std::string& pipeline) {
  llvm::LoopAnalysisManager loops;
  llvm::FunctionAnalysisManager functions;
  llvm::CGSCCAnalysisManager callGraph;
  llvm::ModuleAnalysisManager modules;
  llvm::PassBuilder builder(&machine);
  builder.registerModuleAnalyses(modules);
  builder.registerCGSCCAnalyses(callGraph);
  builder.registerFunctionAnalyses(functions);
  builder.registerLoopAnalyses(loops);
  builder.crossRegisterProxies(loops, functions, callGraph, modules);
  llvm::ModulePassManager passes;
  check(builder.parsePassPipeline(passes, pipeline));
  passes.run(module, modules);
  const bool hasMaskRegisters = machine.getTargetCPU() == cpuName(16);
  for (llvm::Function& function : module) {
    makeNansCanonical(function);
    hasMaskRegisters ? hideMasksOfIntegers(function) : widenMasks(function);
  }
}

std::string generateObject(llvm::Module& module, const char* cpu, const std::string& pipeline) {
  std::string problems;
  llvm::raw_string_ostream stream(problems);
  if (llvm::verifyModule(module, &stream)) throw Error(VK_ERROR_UNKNOWN, "a routine is malformed: " + problems);

  llvm::orc::JITTargetMachineBuilder builder(session().getTargetTriple());
  builder.setCPU(cpu).setRelocationModel(llvm::Reloc::PIC_).setCodeModel(llvm::CodeModel::Small);
  builder.getOptions().AllowFPOpFusion = llvm::FPOpFusion::Strict;
  const std::unique_ptr<llvm::TargetMachine> machine = checked(builder.createTargetMachine());
  optimise(module, *machine, pipeline);
  return checked(llvm::orc::SimpleCompiler(*machine)(module))->getBuffer().str();
}

MachineCode link(const std::string& object) {
  static std::atomic<uint64_t> count = 0;
  auto& library = checked<llvm::orc::JITDylib&>(session().createJITDylib(std::to_string(count++)));
  const std::shared_ptr<void> owner(&library, [](llvm::orc::JITDylib* loaded) {
    llvm::consumeError(session().getExecutionSession().removeJITDylib(*loaded));
  });
  check(session().addObjectFile(library, llvm::MemoryBuffer::getMemBufferCopy(object)));
  return {checked(session().lookup(library, kEntryName)).toPtr<EntryPoint>(), owner};
}

}  // namespace

MachineCode compile(const Target& target, const std::function<void()>& emit) {
  const CompileTimer timer;
  llvm::LLVMContext context;
  llvm::Module module("", context);
  module.setDataLayout(session().getDataLayout());
  module.setTargetTriple(session().getTargetTriple().str());
  std::string pipeline = kPasses;
  {
    LlvmState building(module, target.lanes, target.vectorLanes);
    emit();
    building.builder.CreateRetVoid();
    if (building.coroutineExit != nullptr) pipeline += kCoroutinePasses;
  }

  // The key is everything that decides the object code, so an entry can never be stale.
  const char* cpu = cpuName(target.vectorLanes);
  llvm::SmallString<0> bitcode;
  llvm::raw_svector_ostream stream(bitcode);
  llvm::WriteBitcodeToFile(module, stream);
  const DiskCacheEntry entry(target.cacheFolder, kBackendVersion + pipeline + cpu + bitcode.str().str());

  std::string object = entry.read();
  const bool isCached = !object.empty();
  if (!isCached) {
    object = generateObject(module, cpu, pipeline);
    entry.write(object);
  }
  MachineCode code = link(object);
  timer.finish(isCached ? "loaded a routine" : "compiled a routine");
  return code;
}

}  // namespace vkreel::soft::jit
