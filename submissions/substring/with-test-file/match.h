// The student's edited header.
#include <string>
using namespace std;

bool contains_brute(const string& text, const string& pattern);
bool contains_builtin(const string& text, const string& pattern);
bool contains_numeric(const string& text, const string& pattern, int d = 27, int q = 51839);
