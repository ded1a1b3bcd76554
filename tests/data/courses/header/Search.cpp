#include "Search.h"
using namespace std;
bool findByHand(const string& t, const string& p) { for (size_t i = 0; i + p.size() <= t.size(); i++) { size_t j = 0; while (j < p.size() && t[i+j] == p[j]) j++; if (j == p.size()) return true; } return false; }
bool findBuiltIn(const string& t, const string& p) { return t.find(p) != string::npos; }
bool findNumeric(const string& t, const string& p, int d, int q) { size_t n = t.size(), m = p.size(); if (m > n) return false; long long a = 0, b = 0, h = 1;
 for (size_t i = 0; i < m; i++) { a = (a*d+p[i])%q; b = (b*d+t[i])%q; h = h*d%q; }
 for (size_t s = 0; s + m <= n; s++) { if (a == b && t.compare(s, m, p) == 0) return true; b = (b*d + t[s+m] + (q-h)*t[s]) % q; } return false; }
