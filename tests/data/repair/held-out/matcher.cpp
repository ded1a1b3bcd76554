#include <fstream>
#include <iostream>
#include <iterator>
#include <string>
#include <vector>

class RollingHash {
public:
    RollingHash(long long base, long long mod, int width) : base_(base), mod_(mod) {
        for (int i = 1; i < width; ++i) {
            top_ = (top_ * base_) % mod_;
        }
    }
    void append(unsigned char c) {
        value_ = (value_ * base_ + c) % mod_;
    }
    void skip(unsigned char c) {
        value_ = (value_ - (c * top_) % mod_ + mod_) % mod_;
    }
    long long value() const { return value_; }

private:
    long long base_, mod_;
    long long top_ = 1;
    long long value_ = 0;
};

std::string slurp(const std::string &path) {
    std::ifstream in(path, std::ios::binary);
    return std::string(std::istreambuf_iterator<char>(in), {});
}

std::vector<int> bruteForce(const std::string &text, const std::string &pattern) {
    std::vector<int> shifts;
    for (size_t i = 0; i + pattern.size() <= text.size(); ++i) {
        bool ok = true;
        for (size_t j = 0; j < pattern.size() && ok; ++j) {
            ok = text[i + j] == pattern[j];
        }
        if (ok) shifts.push_back(i);
    }
    return shifts;
}

std::vector<int> rabinKarp(const std::string &text, const std::string &pattern, int d, int q, int &spurious) {
    std::vector<int> shifts;
    const int n = text.length();
    const int m = pattern.length();
    if (n < m) return shifts;
    RollingHash patternHash(d, q, m), windowHash(d, q, m);
    for (int i = 0; i < m; ++i) {
        patternHash.append(pattern[i]);
        windowHash.append(text[i]);
    }
    for (int i = 0; i < n - m + 1; ++i) {
        if (windowHash.value() == patternHash.value()) {
            if (text.substr(i, m) == pattern) {
                shifts.push_back(i);
            } else {
                spurious += 1;
            }
        }
        if (i + m < n) {
            windowHash.skip(text[i]);
            windowHash.append(text[i + m]);
        }
    }
    return shifts;
}

int main(int argc, char **argv) {
    std::string method = argv[1], text = slurp(argv[2]), pattern = slurp(argv[3]);
    int spurious = 0;
    std::vector<int> shifts = method == "brute"
        ? bruteForce(text, pattern)
        : rabinKarp(text, pattern, std::stoi(argv[4]), std::stoi(argv[5]), spurious);
    for (int shift : shifts) std::cout << shift << '\n';
    if (method == "numeric") std::cout << "spurious " << spurious << '\n';
}
