// Ordinary things that first-year C++ programs do. Arguments: the habit, an input file, a name.
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <string>
using namespace std;

int size;
typedef unsigned char byte;

int main(int, char** argv) {
    string habit = argv[1], word, name = argv[3];
    if (habit == "fstream") {
        fstream in(argv[2]);
        in >> word;
    } else if (habit == "copy-to-tmp") {
        ofstream("/tmp/" + name) << ifstream(argv[2]).rdbuf();
        ifstream("/tmp/" + name) >> word;
        remove(("/tmp/" + name).c_str());
    } else if (habit == "own-size") {
        byte letter = cin.get();
        size = letter;
        word = to_string(size);
    } else if (habit == "fast-io") {
        ios::sync_with_stdio(false);
        getline(cin, word);
    }
    cout << word << endl;
}
