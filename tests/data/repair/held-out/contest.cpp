#include <bits/stdc++.h>
using namespace std;
typedef long long ll;

vector<int> brute(string s, string p) {
    vector<int> ans;
    int n = s.size(), m = p.size();
    int i = 0, j = 0;
    while (i < n) {
        if (s[i] == p[j]) {
            i++; j++;
            if (j == m) {
                ans.push_back(i - m);
                i = i - m + 1;
                j = 0;
            }
        } else {
            i = i - j + 1;
            j = 0;
        }
    }
    return ans;
}

vector<int> rabin(string s, string p, ll B, ll M) {
    int n = s.size(), m = p.size();
    vector<ll> pw(max(n, m) + 1), h(n + 1, 0);
    pw[0] = 1;
    for (int i = 1; i < (int)pw.size(); i++)
        pw[i] = pw[i - 1] * B % M;
    for (int i = 0; i < n; i++)
        h[i + 1] = (h[i] * B + s[i]) % M;
    ll hp = 0;
    for (char c : p)
        hp = (hp * B + c) % M;
    vector<int> ans;
    for (int i = 0; i + m - 1 < n; i++) {
        ll cur = (h[i + m] - h[i] * pw[m] % M + M) % M;
        if (cur == hp && s.compare(i, m, p) == 0)
            ans.push_back(i);
    }
    return ans;
}
