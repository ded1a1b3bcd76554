#pragma once
#include <string>
bool findByHand(const std::string& text, const std::string& pattern);
bool findBuiltIn(const std::string& text, const std::string& pattern);
bool findNumeric(const std::string& text, const std::string& pattern, int d = 27, int q = 51839);
