#pragma once

#include <gtest/gtest.h>

#include "format/error.h"

namespace vkreel {

// Succeeds if `action` throws an Error whose text holds `words`.
template <class Action>
testing::AssertionResult failsWith(std::string_view words, Action action) {
  try {
    action();
  } catch (const Error& error) {
    if (std::string_view(error.what()).find(words) != std::string_view::npos) return testing::AssertionSuccess();
    return testing::AssertionFailure() << "the error is: " << error.what();
  }
  return testing::AssertionFailure() << "there is no error";
}

}  // namespace vkreel
