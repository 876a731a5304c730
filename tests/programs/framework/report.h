// The lines that scenarios print and the suites read.
#pragma once

#include <cstdint>
#include <cstdio>
#include <span>
#include <string>

namespace vkreel::programs {

// Followed by the frame's checksum, which lets a suite hold screenshots against what the CPU computed.
inline constexpr char kPresentedPrefix[] = "presented ";
inline constexpr char kCountPrefix[] = "count ";

// Says how often the event that a scenario is about took place. That may differ between runs, so it goes to stderr.
inline void reportCount(uint32_t count) { std::fprintf(stderr, "%s%u\n", kCountPrefix, count); }

// FNV-1a over a frame's red, green and blue bytes.
inline std::string frameChecksum(std::span<const uint8_t> rgb) {
  uint64_t hash = 0xcbf29ce484222325;
  for (const uint8_t byte : rgb) hash = (hash ^ byte) * 0x100000001b3;
  return std::to_string(hash);
}

}  // namespace vkreel::programs
